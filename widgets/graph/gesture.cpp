#include "widgets/graph/gesture.h"

#include <QObject>
#include <QPainter>
#include <algorithm>
#include <iterator>

#include "widgets/common/text.h"
#include "widgets/graph/shapes.h"

namespace perdix::widgets {

void Gesture::decide(const Diagram& diagram, Pick pressed, const std::set<RuleRef>& selected) {
    if (button != Qt::LeftButton) return;
    if (modifiers.testAnyFlags(Qt::ShiftModifier | Qt::ControlModifier)) {
        kind = Kind::Band;
        return;
    }
    if (pressed.kind != Pick::Kind::Node || diagram.nodes[pressed.index].vertex.rules.empty()) return;
    const DiagramNode& node = diagram.nodes[pressed.index];
    kind = Kind::Carry;
    frame = node.frame;
    rules = node.vertex.rules;
    if (std::ranges::none_of(rules, [&](RuleRef rule) { return selected.contains(rule); })) return;
    rules.clear();
    std::ranges::copy_if(selected, std::back_inserter(rules),
                         [&](RuleRef rule) { return rule.component == node.vertex.component; });
}

std::vector<RuleRef> Gesture::rulesInBand(const Diagram& diagram, const Camera& camera) const {
    const QRectF band = QRectF(camera.toScene(start), camera.toScene(end)).normalized();
    std::vector<RuleRef> touched;
    for (const DiagramNode& node : diagram.nodes) {
        if (band.intersects(node.bounds)) std::ranges::copy(node.vertex.rules, std::back_inserter(touched));
    }
    return touched;
}

bool Gesture::hasLeftFrame(const Diagram& diagram, const Camera& camera) const {
    // A frame may be larger than the view, and then leaving the view must do.
    return !(diagram.frames[frame].bounds & camera.visible()).contains(camera.toScene(end));
}

void Gesture::paint(QPainter& painter, const Diagram& diagram, const Camera& camera, const QRectF& view) const {
    if (kind == Kind::Band) {
        QColor fill = colors().accent;
        fill.setAlphaF(0.12F);
        painter.setPen(QPen(colors().accent, 1));
        painter.setBrush(fill);
        painter.drawRect(QRectF(start, end).normalized());
    } else if (kind == Kind::Carry) {
        const bool isOut = hasLeftFrame(diagram, camera);
        const QString label = (isOut ? QObject::tr("Release to decouple %1") : QObject::tr("Drag %1 out of the frame"))
                                  .arg(countOf(rules.size(), "rule"));
        QRectF tag(end + QPointF(12, 12), badgeSize(label));
        tag.moveTo(std::max(0.0, std::min(tag.left(), view.right() - tag.width())),
                   std::max(0.0, std::min(tag.top(), view.bottom() - tag.height())));
        painter.setPen(QPen(colors().accent, 1.5, Qt::DashLine));
        painter.drawLine(start, end);
        paintPill(painter, tag, label,
                  isOut ? Tint{colors().base, colors().accent} : Tint{colors().accent, colors().base});
    }
}

}  // namespace perdix::widgets
