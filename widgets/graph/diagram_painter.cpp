#include "widgets/graph/diagram_painter.h"

#include <QPainter>
#include <algorithm>
#include <utility>

#include "core/rewrite/naming.h"
#include "widgets/common/text.h"
#include "widgets/document/selection.h"
#include "widgets/graph/shapes.h"

namespace perdix {
namespace {

constexpr double frameRadius = 8;
constexpr double stackOffset = 3;
constexpr double unlitOpacity = 0.35;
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

void paintFrame(QPainter& painter, const DiagramFrame& frame, bool selected) {
    painter.setBrush(colors().surface);
    painter.setPen(QPen(colors().border, 1.2));
    if (frame.partitioned) {
        for (const double depth : {2 * stackOffset, stackOffset}) {
            painter.drawRoundedRect(frame.bounds.adjusted(2 * depth, depth, -2 * depth, depth), frameRadius,
                                    frameRadius);
        }
    }
    if (selected) painter.setPen(QPen(colors().accent, 1.2));
    if (frame.changed) painter.setPen(QPen(colors().notice, 2.5));
    painter.drawRoundedRect(frame.bounds, frameRadius, frameRadius);

    const QRectF row = frame.titleRow();
    painter.setFont(titleFont());
    painter.setPen(colors().text);
    painter.drawText(row, Qt::AlignVCenter, frame.name);
    const double nameWidth = QFontMetricsF(titleFont()).horizontalAdvance(frame.name + ' ');
    painter.setFont(nodeFont());
    painter.setPen(frame.changed ? colors().notice : colors().quiet);
    painter.drawText(row.adjusted(nameWidth + 2, 0, 0, 0), Qt::AlignVCenter, frame.detail);
}

/// How the hinted partitioning would spread this relation.
std::optional<QString> hintedKey(const Diagram& diagram, const Vertex& vertex, const Selection* selection) {
    if (selection == nullptr || !selection->hint() || vertex.role == VertexRole::Outgoing) return std::nullopt;
    const Judgement& hint = *selection->hint();
    const auto key = std::ranges::find(hint.keys, vertex.relation, &Key::relation);
    if (vertex.component != hint.component) return std::nullopt;
    if (hint.replicated.contains(*vertex.relation)) return QObject::tr("replicated");
    if (key == hint.keys.end()) return std::nullopt;
    return toQString(functionText(diagram.variant.folded(), *key));
}

void paintKey(QPainter& painter, const QRectF& node, const QString& key) {
    QRectF tag(QPointF(), badgeSize(key) - QSizeF(4, 5));
    tag.moveCenter({node.center().x(), node.bottom() + tag.height() / 2 - 4});
    paintPill(painter, tag, key, {colors().base, colors().notice});
}

Tint tintOfBadge(const DiagramBadge& badge, bool hovered) {
    const Tint tint = !badge.candidate                                 ? Tint{colors().quiet, colors().base}
                      : badge.candidate->judgement.assumptions.empty() ? Tint{colors().good, colors().goodFill}
                                                                       : Tint{colors().notice, colors().noticeFill};
    return hovered ? Tint{colors().base, tint.line} : tint;
}

class DiagramPainter {
public:
    DiagramPainter(QPainter& painter, const Diagram& diagram, const PaintState& state)
        : painter_(painter), diagram_(diagram), state_(state), opacity_(painter.opacity()) {}

    void paint() {
        paintFrames();
        for (const DiagramEdge& edge : diagram_.edges) {
            if (!shows(edge.path.controlPointRect())) continue;
            fadeUnlessLit(edge.edge.rules);
            paintEdge(painter_, edge.edge, edge.path, emphasisOf(edge.edge.rules));
        }
        for (int index = 0; std::cmp_less(index, diagram_.nodes.size()); ++index) {
            if (shows(diagram_.nodes[index].bounds)) paintRelation(index);
        }
        painter_.setOpacity(opacity_);
    }

private:
    bool shows(const QRectF& bounds) const {
        return state_.visible.intersects(bounds.adjusted(-overhang, -overhang, overhang, overhang));
    }

    bool isLit(const std::vector<RuleRef>& rules) const {
        return diagram_.lit && std::ranges::any_of(rules, [&](RuleRef rule) { return diagram_.lit->contains(rule); });
    }

    void fadeUnlessLit(const std::vector<RuleRef>& rules) {
        painter_.setOpacity(opacity_ * (!diagram_.lit || isLit(rules) ? 1 : unlitOpacity));
    }

    Emphasis emphasisOf(const std::vector<RuleRef>& rules) const {
        return state_.selection != nullptr ? state_.selection->emphasisOf(rules) : Emphasis::None;
    }

    /// What only arrives has no rule of its own. It stands out when it is picked, or lies on a path.
    Emphasis emphasisOf(const Vertex& vertex, const std::vector<RuleRef>& readers) const {
        const Selection* selection = state_.selection;
        if (!vertex.rules.empty() || !vertex.relation || selection == nullptr) return emphasisOf(vertex.rules);
        if (selection->relation() == ComponentRelation{*vertex.component, *vertex.relation}) return Emphasis::Selected;
        return selection->onPath(readers) ? Emphasis::OnPath : Emphasis::None;
    }

    void paintFrames() {
        const auto selected = state_.selection != nullptr ? state_.selection->component() : std::nullopt;
        for (int index = 0; const DiagramFrame& frame : diagram_.frames) {
            const bool hovered = state_.hovered == Pick{Pick::Kind::FoldButton, index++};
            if (!frame.component || !shows(frame.bounds)) continue;
            paintFrame(painter_, frame, frame.component == selected);
            paintChevron(painter_, frame, hovered);
        }
        for (int index = 0; const DiagramBadge& badge : diagram_.badges) {
            const bool hovered = state_.hovered == Pick{Pick::Kind::Badge, index++};
            if (shows(badge.bounds)) paintPill(painter_, badge.bounds, badge.label, tintOfBadge(badge, hovered));
        }
    }

    void paintRelation(int index) {
        const DiagramNode& node = diagram_.nodes[index];
        const std::vector<RuleRef> rules = diagram_.rulesOf(index);
        const std::optional<QString> key = hintedKey(diagram_, node.vertex, state_.selection);
        const Emphasis least = key ? Emphasis::Hinted : isLit(rules) ? Emphasis::Lit : Emphasis::None;
        fadeUnlessLit(rules);
        paintNode(painter_, node.vertex, node.bounds, node.label, std::max(least, emphasisOf(node.vertex, rules)));
        if (key) paintKey(painter_, node.bounds, *key);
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

}  // namespace perdix
