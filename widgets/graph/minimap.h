#pragma once

#include <QWidget>

namespace perdix::widgets {

struct Diagram;

/// The whole diagram in a corner of its view, with the part that is in sight. It shows only while some is not.
class Minimap : public QWidget {
    Q_OBJECT

public:
    explicit Minimap(QWidget* view);

    /// It must outlive its use here. Null hides the map.
    void setDiagram(const Diagram* diagram);
    /// In the diagram's coordinates.
    void setVisiblePart(const QRectF& part);

signals:
    /// The user wants this point of the diagram in the middle of the view.
    void pointChosen(QPointF point);

protected:
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;

private:
    const Diagram* diagram_ = nullptr;
    QRectF visiblePart_;
    /// From the diagram to this widget.
    QTransform transform_;
};

}  // namespace perdix::widgets
