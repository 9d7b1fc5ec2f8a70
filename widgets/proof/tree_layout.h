// Where the parts of a figure of proof trees go: plain geometry. A conclusion stands above its premises, and a fact has
// the same place in the tree before a step as in the tree after it.
#pragma once

#include <QFont>
#include <QLineF>
#include <QRectF>
#include <QString>
#include <map>
#include <optional>
#include <vector>

#include "core/teaching/fact_tree.h"

namespace perdix::widgets {

enum class TreeInk : std::uint8_t { Fact, Key, Site, Note, Title, Code };

QFont fontOf(TreeInk ink);

/// For `nodeTint`, by the name of the node. Clients have none.
using Hues = std::map<std::string, std::size_t>;
/// The nodes that facts move from and to get the first hues, which differ most.
Hues huesOf(const teaching::Figure& figure);

struct TreeText {
    QString text;
    TreeInk ink = TreeInk::Fact;
    QRectF bounds;
};

struct TreeBox {
    teaching::ShownFact fact;
    /// Whether it is in a tree from after the step, or in one that is compared with none.
    bool isAfter = true;
    bool moved = false;
    /// It is the relation that a split has made.
    bool added = false;
    /// Whether the line from above comes from the right, so that a tag is better on the left.
    bool reachedFromRight = false;
    /// For `nodeTint`. Unset for a client, and for what is on no node.
    std::optional<std::size_t> hue;
    QRectF bounds;
    std::vector<TreeText> texts;
    /// Below the box. Empty if the fact took no hop.
    QRectF hop;
    std::vector<TreeText> hopTexts;
    /// Where the lines to its premises start.
    QPointF foot;
};

struct TreeLink {
    QLineF line;
    bool travelled = false;
};

enum class TreeSign : std::uint8_t { Hue, Local, Travelled, Hop, Moved, Key, Continues };

struct TreeLegendEntry {
    TreeSign sign = TreeSign::Hue;
    QRectF sample;
};

struct TreeLayout {
    TreeLayout() = default;
    /// Wraps the facts and arranges the trees to fit the width, as far as that can be done.
    TreeLayout(const teaching::Figure& figure, double width);

    /// Null if there is none.
    const TreeBox* boxAt(QPointF point) const;

    std::vector<TreeBox> boxes;
    std::vector<TreeLink> links;
    /// The titles, and the words of the legend.
    std::vector<TreeText> texts;
    /// Below each title.
    std::vector<QLineF> rules;
    std::vector<TreeLegendEntry> legend;
    QSizeF size{0, 0};
};

}  // namespace perdix::widgets
