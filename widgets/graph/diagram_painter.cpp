#include "widgets/graph/diagram_painter.h"

#include <QPainter>
#include <algorithm>

#include "widgets/common/text.h"
#include "widgets/document/selection.h"
#include "widgets/graph/shapes.h"

namespace perdix {
namespace {

constexpr double frameRadius = 8;
constexpr double stackOffset = 3;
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

/// The attribute by which the hinted partitioning would spread this relation.
std::optional<QString> hintedKey(const Diagram& diagram, const Vertex& vertex, const Selection* selection) {
    if (selection == nullptr || !selection->hint() || vertex.role == VertexRole::Outgoing) return std::nullopt;
    const Judgement& hint = *selection->hint();
    const auto key = std::ranges::find(hint.keys, vertex.relation, &Key::relation);
    if (vertex.component != hint.component || key == hint.keys.end()) return std::nullopt;
    return toQString(diagram.variant.folded().relations[key->relation].attributes[key->column].name);
}

void paintKey(QPainter& painter, const QRectF& node, const QString& key) {
    QRectF tag(QPointF(), badgeSize(key) - QSizeF(4, 5));
    tag.moveCenter({node.center().x(), node.bottom() + tag.height() / 2 - 4});
    paintPill(painter, tag, key, {colors().base, colors().notice});
}

Tint tintOfBadge(const DiagramBadge& badge, bool hovered) {
    if (hovered) return {colors().base, badge.candidate ? colors().good : colors().quiet};
    return badge.candidate ? Tint{colors().good, colors().goodFill} : Tint{colors().quiet, colors().base};
}

}  // namespace

void paintDiagram(QPainter& painter, const Diagram& diagram, const PaintState& state) {
    const auto shows = [&](const QRectF& bounds) {
        return state.visible.intersects(bounds.adjusted(-overhang, -overhang, overhang, overhang));
    };
    const auto emphasisOf = [&](const std::vector<RuleRef>& rules) {
        return state.selection != nullptr ? state.selection->emphasisOf(rules) : Emphasis::None;
    };
    // What only arrives has no rule of its own. It stands out when it is picked, or lies on a path.
    const auto emphasisOfNode = [&](const DiagramNode& node) {
        if (!node.vertex.rules.empty() || !node.vertex.relation || state.selection == nullptr)
            return emphasisOf(node.vertex.rules);
        if (state.selection->relation() == ComponentRelation{*node.vertex.component, *node.vertex.relation})
            return Emphasis::Selected;
        return state.selection->onPath(diagram.rulesOf(static_cast<int>(&node - diagram.nodes.data())))
                   ? Emphasis::OnPath
                   : Emphasis::None;
    };
    const std::optional<ComponentId> selected =
        state.selection != nullptr ? state.selection->component() : std::nullopt;

    for (int index = 0; const DiagramFrame& frame : diagram.frames) {
        const bool hovered = state.hovered == Pick{Pick::Kind::FoldButton, index++};
        if (!frame.component || !shows(frame.bounds)) continue;
        paintFrame(painter, frame, frame.component == selected);
        paintChevron(painter, frame, hovered);
    }
    for (int index = 0; const DiagramBadge& badge : diagram.badges) {
        const bool hovered = state.hovered == Pick{Pick::Kind::Badge, index++};
        if (shows(badge.bounds)) paintPill(painter, badge.bounds, badge.label, tintOfBadge(badge, hovered));
    }
    for (const DiagramEdge& edge : diagram.edges) {
        if (shows(edge.path.controlPointRect())) paintEdge(painter, edge.edge, edge.path, emphasisOf(edge.edge.rules));
    }
    for (const DiagramNode& node : diagram.nodes) {
        if (!shows(node.bounds)) continue;
        const std::optional<QString> key = hintedKey(diagram, node.vertex, state.selection);
        paintNode(painter, node.vertex, node.bounds, node.label, key ? Emphasis::Hinted : emphasisOfNode(node));
        if (key) paintKey(painter, node.bounds, *key);
    }
}

}  // namespace perdix
