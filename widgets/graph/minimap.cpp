#include "widgets/graph/minimap.h"

#include <QMouseEvent>
#include <QPainter>

#include "widgets/graph/diagram.h"
#include "widgets/theme/theme.h"

namespace perdix::widgets {
namespace {

constexpr int cornerGap = 6;
constexpr int mapInset = 4;
constexpr double partOfView = 0.25;
constexpr QSizeF largest(170, 130);
constexpr QSizeF smallest(16, 16);

}  // namespace

Minimap::Minimap(QWidget* view) : QWidget(view) {
    setAccessibleName(tr("Minimap"));
    setToolTip(tr("The whole graph. Click or drag to move the view"));
    setCursor(Qt::PointingHandCursor);
    hide();
}

void Minimap::setDiagram(const Diagram* diagram) {
    diagram_ = diagram;
    if (diagram == nullptr) hide();
}

void Minimap::setVisiblePart(const QRectF& part) {
    visiblePart_ = part;
    if (diagram_ == nullptr) return;
    const QSize view = parentWidget()->size();
    const QSizeF room = (QSizeF(view) * partOfView).boundedTo(largest * magnified(1));
    const QSizeF map = diagram_->size.scaled(room, Qt::KeepAspectRatio).expandedTo(smallest);
    transform_ = {map.width() / diagram_->size.width(),   0,        0,
                  map.height() / diagram_->size.height(), mapInset, mapInset};
    resize(map.toSize() + QSize(2 * mapInset, 2 * mapInset));
    move(view.width() - width() - cornerGap, view.height() - height() - cornerGap);
    setVisible(!part.adjusted(-1, -1, 1, 1).contains(QRectF(QPointF(), diagram_->size)));
    update();
}

void Minimap::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    const QRectF whole = QRectF(rect()).adjusted(0.5, 0.5, -0.5, -0.5);
    painter.setPen(colors().quiet);
    painter.setBrush(colors().base);
    painter.drawRoundedRect(whole, 4, 4);

    painter.setPen(colors().border);
    painter.setBrush(colors().surface);
    for (const DiagramFrame& frame : diagram_->frames) {
        if (frame.component) painter.drawRect(transform_.mapRect(frame.bounds));
    }
    const QColor box = blend(colors().border, colors().quiet, 0.5);
    for (const DiagramNode& node : diagram_->nodes) painter.fillRect(transform_.mapRect(node.bounds), box);

    QColor tint = colors().accent;
    tint.setAlphaF(0.15F);
    painter.setPen(colors().accent);
    painter.setBrush(tint);
    painter.drawRect(transform_.mapRect(visiblePart_) & whole.adjusted(1, 1, -1, -1));
}

void Minimap::mousePressEvent(QMouseEvent* event) {
    mouseMoveEvent(event);
}

void Minimap::mouseMoveEvent(QMouseEvent* event) {
    if (event->buttons().testFlag(Qt::LeftButton)) emit pointChosen(transform_.inverted().map(event->position()));
}

}  // namespace perdix::widgets
