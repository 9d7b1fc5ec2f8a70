// The dataflow graph as it is drawn: plain geometry beside the core's vertices and edges.
#pragma once

#include <QPainterPath>
#include <QString>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/rewrite/candidates.h"
#include "widgets/layout/protocol.h"

namespace perdix {

struct DiagramFrame {
    /// Unset for the frame around the clients, which is not drawn.
    std::optional<ComponentId> component;
    QString name;
    /// "×3 · 5 partitions".
    QString detail;
    bool partitioned = false;
    /// Only its messages are shown.
    bool folded = false;
    /// The previewed step makes or partitions it.
    bool changed = false;
    QSizeF header;
    QRectF bounds;

    QRectF foldButton() const;
    QRectF titleRow() const;
};

struct DiagramBadge {
    int frame = 0;
    /// Unset for the badge that counts those for which there was no room.
    std::optional<Candidate> candidate;
    QString label;
    /// Within its frame until the diagram is placed.
    QRectF bounds;
};

struct DiagramNode {
    Vertex vertex;
    int frame = 0;
    QString label;
    QRectF bounds;
};

struct DiagramEdge {
    Edge edge;
    /// Indexes of nodes.
    int from = 0;
    int to = 0;
    QPainterPath path;
};

struct DiagramOptions {
    /// The names of the folded components.
    std::set<std::string> folded;
    /// Each gets a badge.
    std::vector<Candidate> candidates;
    /// Whether to fade all that no candidate concerns.
    bool spotlight = false;
    /// Components that differ from this program's are marked as changed.
    const CheckedProgram* baseline = nullptr;
};

struct Diagram {
    /// Sizes everything. Positions come later, with `place`.
    Diagram(const Variant& shown, const DiagramOptions& options);

    LayoutRequest layoutRequest(QSizeF viewport) const;
    void place(const Layout& layout);
    /// The rules that a click on the node selects: those that derive it, or else those that read it.
    std::vector<RuleRef> rulesOf(int node) const;

    Variant variant;
    std::vector<DiagramFrame> frames;
    std::vector<DiagramBadge> badges;
    std::vector<DiagramNode> nodes;
    std::vector<DiagramEdge> edges;
    /// In a spotlight, the rules that are not faded: those that would move, and all of a component that can be
    /// partitioned.
    std::optional<std::set<RuleRef>> lit;
    QSizeF size;
};

}  // namespace perdix
