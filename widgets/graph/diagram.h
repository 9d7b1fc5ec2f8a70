// The dataflow graph as it is drawn: plain geometry beside the core's vertices and edges.
#pragma once

#include <QPainterPath>
#include <QString>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/optimize/step_gain.h"
#include "core/rewrite/candidates.h"
#include "widgets/graph/heat.h"
#include "widgets/layout/protocol.h"

namespace perdix::widgets {

struct DiagramFrame {
    /// Unset for the frame around the clients, a relay or a coordinator, which is not drawn.
    std::optional<ComponentId> component;
    QString name;
    /// "×3 · 5 partitions".
    QString detail;
    bool partitioned = false;
    /// It is one box, which is also among the diagram's nodes.
    bool folded = false;
    /// The previewed step makes or partitions it.
    bool changed = false;
    /// The previewed step makes it.
    bool cutOff = false;
    /// With heat, that of its busiest node.
    std::optional<double> busyness;
    QSizeF header;
    QRectF bounds;

    QRectF foldButton() const;
    QRectF titleRow() const;
    QRectF detailRow() const;
    QRectF gauge() const;
};

struct DiagramBadge {
    int frame = 0;
    /// Unset for the badge that counts those for which there was no room, which in a folded frame is all.
    std::optional<Candidate> candidate;
    QString label;
    /// As it is drawn: the label, and what would move. Names are in backticks.
    QString text;
    /// Within its frame until the diagram is placed.
    QRectF bounds;
    std::optional<optimize::StepGain> gain;
};

struct DiagramNode {
    FoldedVertex vertex;
    int frame = 0;
    QString label;
    QRectF bounds;
    /// From 0 to 1, on the scale of the legend.
    std::optional<double> heat;
    /// Among the diagram's groups. Its bounds are then within the group until the diagram is placed.
    std::optional<int> group;
};

struct DiagramGroup {
    /// The node that the others serve.
    int last = 0;
    QRectF bounds;
    /// It is persisted or logged if any member is.
    Vertex whole;
};

struct DiagramEdge : FoldedEdge {
    /// Indexes of nodes. An edge of a node in a group ends at the group's box, and may stand for several like it.
    int from = 0;
    int to = 0;
    QPainterPath path;
    /// What a message carries, unless a relation at one end says so, and which partition gets it.
    QString label;
    /// If set, the label gets the room that this needs. A rate that changes then moves nothing.
    QString widestLabel;
    QRectF labelBounds;
    /// From 0 to 1, on the scale of the legend.
    std::optional<double> heat;
};

struct DiagramOptions {
    Folding folding;
    Machinery machinery = Machinery::Folded;
    /// Null unless the variant is the one that was measured.
    std::shared_ptr<const Heat> heat;
    /// Each gets a badge.
    std::vector<Candidate> candidates;
    optimize::StepGains gains;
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
    /// Where its edges end: at its own bounds, or at its group's.
    QRectF boxOf(int node) const;
    /// These two are whole, where labels may be shortened. The clients have neither name.
    QString nameOf(int node) const;
    QString componentOf(int frame) const;

    Variant variant;
    Folding folding;
    std::shared_ptr<const Heat> heat;
    /// The traffic of an edge whose heat is 1.
    double mostTraffic = 0;
    std::vector<DiagramFrame> frames;
    std::vector<DiagramBadge> badges;
    std::vector<DiagramNode> nodes;
    std::vector<DiagramGroup> groups;
    std::vector<DiagramEdge> edges;
    /// In a spotlight, the rules that are not faded: those that would move, and all of a component that can be
    /// partitioned.
    std::optional<std::set<RuleRef>> lit;
    QSizeF size;

private:
    void addNodes(const FoldedFlow& flow);
    void addGroup(const std::vector<VertexId>& members);
    void addEdges(const FoldedFlow& flow);
    /// For each node, its box among those of the layout.
    std::vector<int> layoutBoxes() const;
    void addHeat();
    void addBadges(const std::vector<Candidate>& candidates, const optimize::StepGains& gains);
};

}  // namespace perdix::widgets
