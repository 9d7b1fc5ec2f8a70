#pragma once

#include <QRectF>
#include <QTransform>

namespace perdix {

/// Which part of a scene a view shows. It keeps the whole scene fitted until the user pans or zooms.
class Camera {
public:
    void setSizes(QSizeF scene, QSizeF view);
    void fit();
    /// The scene stays put under `anchor`, a point of the view.
    void zoom(double factor, QPointF anchor);
    void pan(QPointF distance);
    /// Pans if this part of the scene is not all in view.
    void reveal(const QRectF& part);

    bool fitted() const { return fitted_; }
    double scale() const { return scale_; }
    /// From the scene to the view.
    QTransform transform() const { return {scale_, 0, 0, scale_, origin_.x(), origin_.y()}; }
    QPointF toScene(QPointF point) const { return (point - origin_) / scale_; }

    /// The part of a view that a fitted scene may fill.
    static QSizeF roomIn(QSizeF view);

private:
    void keepInSight();

    QSizeF scene_{0, 0};
    QSizeF view_{0, 0};
    QPointF origin_;
    double scale_ = 1;
    bool fitted_ = true;
};

}  // namespace perdix
