#include "widgets/graph/diagram_painter.h"

#include <QPainter>
#include <algorithm>
#include <utility>

#include "core/rewrite/naming.h"
#include "widgets/common/text.h"
#include "widgets/document/selection.h"
#include "widgets/document/wording.h"
#include "widgets/graph/badges.h"
#include "widgets/graph/cut.h"
#include "widgets/graph/marks.h"
#include "widgets/graph/shapes.h"

namespace perdix::widgets {
namespace {

constexpr double frameRadius = 8;
constexpr double stackOffset = 3;
constexpr double unlitOpacity = 0.35;
constexpr double passingOpacity = 0.4;
/// How far arrowheads, halos and key tags reach beyond their owner's bounds.
constexpr double overhang = 40;

void paintChevron(QPainter& painter, const DiagramFrame& frame, bool hovered) {
    painter.save();
    painter.translate(frame.foldButton().center() + QPointF(2, 0));
    if (frame.folded) painter.rotate(-90);
    painter.setPen(QPen(hovered ? colors().accent : colors().quiet, 1.6, Qt::SolidLine, Qt::RoundCap, Qt::RoundJoin));
    painter.drawPolyline(QList<QPointF>{{-3.5, -1.8}, {0, 1.8}, {3.5, -1.8}});
    painter.restore();
}

/// A folded frame takes the emphasis of its rules, and is tinted by its heat.
void paintFrame(QPainter& painter, const DiagramFrame& frame, bool selected, Emphasis emphasis) {
    const bool plain = emphasis == Emphasis::None;
    const bool tinted = frame.folded && frame.busyness;
    // Squared, so that the bottleneck stands out from what is only half busy.
    painter.setBrush(!plain   ? tintOf(emphasis).fill
                     : tinted ? heatFill(*frame.busyness * *frame.busyness)
                              : colors().surface);
    painter.setPen(QPen(frame.folded ? blend(colors().border, colors().quiet, 0.5) : colors().border, 1.2));
    if (frame.partitioned) {
        for (const double depth : {2 * stackOffset, stackOffset}) {
            painter.drawRoundedRect(frame.bounds.adjusted(2 * depth, depth, -2 * depth, depth), frameRadius,
                                    frameRadius);
        }
    }
    if (selected) painter.setPen(QPen(colors().accent, frame.folded ? 2 : 1.2));
    if (!plain) painter.setPen(QPen(tintOf(emphasis).line, 2.2));
    if (frame.changed) painter.setPen(QPen(colors().notice, 2.5));
    painter.drawRoundedRect(frame.bounds, frameRadius, frameRadius);

    painter.setFont(componentFont());
    painter.setPen(colors().text);
    painter.drawText(frame.titleRow(), Qt::AlignVCenter, frame.name);
    painter.setFont(nodeFont());
    painter.setPen(frame.changed ? colors().notice : tinted ? colors().text : colors().quiet);
    painter.drawText(frame.detailRow(), Qt::AlignVCenter, frame.detail);
    if (frame.busyness) paintGauge(painter, frame.gauge(), *frame.busyness);
}

/// How the hinted partitioning would spread this relation.
std::optional<QString> hintedKey(const Diagram& diagram, const Vertex& vertex, const Selection* selection) {
    if (selection == nullptr || !selection->hint() || vertex.role == VertexRole::Outgoing) return std::nullopt;
    const Judgement& hint = *selection->hint();
    const auto key = std::ranges::find(hint.keys, vertex.relation, &Key::relation);
    if (vertex.component != hint.component) return std::nullopt;
    if (hint.replicated.contains(*vertex.relation)) return QObject::tr("to all");
    if (key == hint.keys.end()) return std::nullopt;
    return toQString(rewrite::functionText(diagram.variant.folded(), *key));
}

/// A tag that hangs from the foot of a box.
void paintTag(QPainter& painter, const QRectF& node, const QString& key, const QColor& color) {
    QRectF tag(QPointF(), labelSize(key) - QSizeF(0, 2));
    tag.moveCenter({node.center().x(), node.bottom() + tag.height() / 2 - 4});
    painter.setPen(Qt::NoPen);
    painter.setBrush(color);
    painter.drawRoundedRect(tag, 4, 4);
    painter.setFont(labelFont());
    painter.setPen(colors().base);
    painter.drawText(tag, Qt::AlignCenter, key);
}

Tint tintOfBadge(const DiagramBadge& badge, bool folded, bool hovered) {
    Tint tint = badge.candidate ? tintOf(badge.candidate->judgement.kind) : Tint{colors().good, colors().goodFill};
    if (!badge.candidate && !folded) tint = {colors().quiet, colors().base};
    if (badge.candidate && !badge.candidate->judgement.assumptions.empty())
        tint = {colors().notice, colors().noticeFill};
    return hovered ? Tint{colors().base, tint.line} : tint;
}

class DiagramPainter {
public:
    DiagramPainter(QPainter& painter, const Diagram& diagram, const PaintState& state)
        : painter_(painter), diagram_(diagram), state_(state), opacity_(painter.opacity()) {}

    void paint() {
        paintFrames();
        if (state_.cut != nullptr) paintCut(painter_, state_.cut->outline, state_.cut->area);
        if (state_.edgeOpacity > 0) paintEdges();
        painter_.setOpacity(opacity_ * state_.edgeOpacity);
        for (const DiagramGroup& group : diagram_.groups) {
            if (shows(group.bounds)) paintGroup(painter_, group.bounds, group.whole);
        }
        for (int index = 0; std::cmp_less(index, diagram_.nodes.size()); ++index) {
            const DiagramNode& node = diagram_.nodes[index];
            if (shows(node.bounds) && !isComponent(node.vertex)) paintRelation(index);
        }
        painter_.setOpacity(opacity_);
        paintSigns();
        if (!state_.searched.isEmpty()) paintMatches();
    }

private:
    bool shows(const QRectF& bounds) const {
        return state_.visible.intersects(bounds.adjusted(-overhang, -overhang, overhang, overhang));
    }

    bool isLit(const std::vector<RuleRef>& rules) const {
        return diagram_.lit && std::ranges::any_of(rules, [&](RuleRef rule) { return diagram_.lit->contains(rule); });
    }

    bool fires(const std::vector<RuleRef>& rules) const {
        return state_.fired != nullptr &&
               std::ranges::any_of(rules, [&](RuleRef rule) { return state_.fired->contains(rule); });
    }

    /// The blockers among the vertex's relation, or among all of a folded component's. A message that blocks does so
    /// where it arrives, unless the component only sends it.
    QStringList blockersAt(const FoldedVertex& vertex) const {
        QStringList names;
        if (state_.selection == nullptr || vertex.intermediary) return names;
        for (const auto& [component, relation] : state_.selection->blockers()) {
            if (component != vertex.component || vertex.relation.value_or(relation) != relation) continue;
            const auto holdsIt = [&](const DiagramNode& other) {
                return other.vertex.component == vertex.component && other.vertex.relation == vertex.relation &&
                       other.vertex.role != VertexRole::Outgoing;
            };
            if (vertex.role != VertexRole::Outgoing || std::ranges::none_of(diagram_.nodes, holdsIt))
                names << toQString(diagram_.variant.folded().relations[relation].name);
        }
        return names;
    }

    void paintWhatMoves(const DiagramNode& folded) {
        if (state_.selection == nullptr || !state_.selection->hint()) return;
        const Judgement& hint = *state_.selection->hint();
        if (hint.component != folded.vertex.component || std::ranges::count(decouplingKinds, hint.kind) == 0) return;
        paintTag(painter_, folded.bounds, withoutBackticks(headsOf(hint.rules, diagram_.variant.folded())),
                 colors().notice);
    }

    /// After all boxes, since they reach over their neighbours.
    void paintSigns() {
        for (const DiagramNode& node : diagram_.nodes) {
            if (!shows(node.bounds)) continue;
            // A name in a group has no margin for a sign to cover.
            const QRectF corners = node.group ? node.bounds.adjusted(-7, node.bounds.height() / 2, 7, 0) : node.bounds;
            if (fires(node.vertex.rules) && node.group) {
                painter_.save();
                painter_.translate(node.bounds.topRight());
                painter_.scale(0.6, 0.6);
                paintFired(painter_, {});
                painter_.restore();
            } else if (fires(node.vertex.rules)) {
                paintFired(painter_, node.bounds.topRight());
            }
            const QStringList blockers = blockersAt(node.vertex);
            if (blockers.isEmpty() && isComponent(node.vertex)) paintWhatMoves(node);
            if (blockers.isEmpty()) continue;
            paintBlocked(painter_, corners.topLeft());
            if (isComponent(node.vertex)) paintTag(painter_, node.bounds, blockers.join(", "), colors().bad);
        }
    }

    void fadeUnlessLit(const std::vector<RuleRef>& rules) {
        painter_.setOpacity(opacity_ * (!diagram_.lit || isLit(rules) ? 1 : unlitOpacity));
    }

    Emphasis emphasisOf(const std::vector<RuleRef>& rules) const {
        return std::max(state_.selection != nullptr ? state_.selection->emphasisOf(rules) : Emphasis::None,
                        fires(rules) ? Emphasis::Lit : Emphasis::None);
    }

    /// What only arrives has no rule of its own. It stands out when it is picked, or lies on a path.
    Emphasis emphasisOf(const Vertex& vertex, const std::vector<RuleRef>& readers) const {
        const Selection* selection = state_.selection;
        if (!vertex.rules.empty() || !vertex.relation || selection == nullptr) return emphasisOf(vertex.rules);
        if (selection->relation() == ComponentRelation{*vertex.component, *vertex.relation}) return Emphasis::Selected;
        return selection->onPath(readers) ? Emphasis::OnPath : Emphasis::None;
    }

    Emphasis emphasisOf(const DiagramFrame& frame) const {
        if (!frame.folded) return Emphasis::None;
        if (!blockersAt({{.component = frame.component}}).isEmpty()) return Emphasis::Blamed;
        const Selection* selection = state_.selection;
        if (selection != nullptr && selection->hint() && selection->hint()->component == frame.component)
            return Emphasis::Hinted;
        const std::vector<RuleRef> rules = diagram_.variant.folded().rulesOf(*frame.component);
        return std::max(emphasisOf(rules), isLit(rules) ? Emphasis::Lit : Emphasis::None);
    }

    /// In three layers, so that no band covers a line, and no line a label.
    void paintEdges() {
        const auto forEach = [&](const auto& paint) {
            for (const DiagramEdge& edge : diagram_.edges) {
                if (!shows(edge.path.controlPointRect() | edge.labelBounds)) continue;
                fadeUnlessLit(edge.edge.rules);
                painter_.setOpacity(painter_.opacity() * state_.edgeOpacity);
                paint(edge);
            }
        };
        forEach([&](const DiagramEdge& edge) { paintTraffic(painter_, edge.path, edge.heat.value_or(0)); });
        const bool anyOpen = std::ranges::any_of(
            diagram_.frames, [](const DiagramFrame& frame) { return frame.component && !frame.folded; });
        forEach([&](const DiagramEdge& edge) {
            // What passes an unfolded frame by recedes, so that the frame's own messages can be followed.
            const bool passes = !diagram_.nodes[edge.from].vertex.relation && !diagram_.nodes[edge.to].vertex.relation;
            if (anyOpen && passes) painter_.setOpacity(painter_.opacity() * passingOpacity);
            paintEdge(painter_, edge.edge, edge.path, emphasisOf(edge.edge.rules));
            if (edge.generated) paintMachinery(painter_, edge.path);
        });
        forEach([&](const DiagramEdge& edge) {
            if (!edge.label.isEmpty()) paintLabel(painter_, edge.labelBounds, edge.label, emphasisOf(edge.edge.rules));
        });
    }

    void paintFrames() {
        const auto selected = state_.selection != nullptr ? state_.selection->component() : std::nullopt;
        for (int index = 0; const DiagramFrame& frame : diagram_.frames) {
            const bool hovered = state_.hovered == Pick{Pick::Kind::FoldButton, index++};
            if (!frame.component || !shows(frame.bounds)) continue;
            paintFrame(painter_, frame, frame.component == selected, emphasisOf(frame));
            paintChevron(painter_, frame, hovered);
        }
        for (int index = 0; const DiagramBadge& badge : diagram_.badges) {
            const bool hovered = state_.hovered == Pick{Pick::Kind::Badge, index++};
            if (!shows(badge.bounds)) continue;
            const Tint tint = tintOfBadge(badge, diagram_.frames[badge.frame].folded, hovered);
            if (badge.candidate) {
                paintOffer(painter_, badge.bounds, badge.candidate->judgement.kind, badge.text, tint);
            } else {
                paintPill(painter_, badge.bounds, badge.label, tint);
            }
        }
    }

    void paintMatches() {
        constexpr double gap = 3;
        painter_.setPen(QPen(colors().keyword, 2));
        painter_.setBrush(Qt::NoBrush);
        for (int index = 0; const DiagramNode& node : diagram_.nodes) {
            if (diagram_.nameOf(index++).contains(state_.searched, Qt::CaseInsensitive))
                painter_.drawRoundedRect(node.bounds.adjusted(-gap, -gap, gap, gap), frameRadius, frameRadius);
        }
    }

    void paintRelation(int index) {
        const DiagramNode& node = diagram_.nodes[index];
        const std::vector<RuleRef> rules = diagram_.rulesOf(index);
        fadeUnlessLit(rules);
        if (node.vertex.intermediary) return paintIntermediary(painter_, node.bounds, node.label);
        const std::optional<QString> key = hintedKey(diagram_, node.vertex, state_.selection);
        const Emphasis least = key ? Emphasis::Hinted : isLit(rules) ? Emphasis::Lit : Emphasis::None;
        const Emphasis emphasis =
            blockersAt(node.vertex).isEmpty() ? std::max(least, emphasisOf(node.vertex, rules)) : Emphasis::Blamed;
        if (node.group) {
            paintMember(painter_, node.bounds, node.label, diagram_.groups[*node.group].last == index, emphasis,
                        node.heat);
        } else {
            paintNode(painter_, node.vertex, node.bounds, node.label, emphasis, node.heat);
        }
        if (key) paintTag(painter_, node.bounds, *key, colors().notice);
    }

    QPainter& painter_;
    const Diagram& diagram_;
    const PaintState& state_;
    double opacity_;
};

}  // namespace

void paintDiagram(QPainter& painter, const Diagram& diagram, const PaintState& state) {
    DiagramPainter(painter, diagram, state).paint();
}

}  // namespace perdix::widgets
