#pragma once

#include <QRectF>
#include <QTransform>
#include <cstdint>

namespace perdix::widgets {

/// Below this scale the smallest text of a diagram is under ten pixels high, at the usual size of font.
inline constexpr double leastLegibleScale = 0.85;

/// Which part of a scene a view shows. It keeps the scene framed until the user pans or zooms.
class Camera {
public:
    /// `focus` is the part to show where not all can be.
    void setScene(QSizeF scene, const QRectF& focus);
    void setView(QSizeF view);
    /// While a run is watched, it matters more to see all of the scene than to read it with ease.
    void setWatching(bool watching);
    /// Shows as much as can be read.
    void frame();
    /// Shows all, however small.
    void fit();
    /// The scene stays put under `anchor`, a point of the view.
    void zoom(double factor, QPointF anchor);
    void pan(QPointF distance);
    /// Pans if this part of the scene is not all in view.
    void reveal(const QRectF& part);
    void centreOn(QPointF point);

    bool fitted() const { return framing_ != Framing::Free; }
    double scale() const { return scale_; }
    /// From the scene to the view.
    QTransform transform() const { return {scale_, 0, 0, scale_, origin_.x(), origin_.y()}; }
    QPointF toScene(QPointF point) const { return (point - origin_) / scale_; }
    /// The part of the scene's plane that is in view.
    QRectF visible() const { return {toScene({0, 0}), view_ / scale_}; }

    /// The part of a view that a fitted scene may fill.
    static QSizeF roomIn(QSizeF view);
    static double scaleToFit(QSizeF scene, QSizeF view);

private:
    enum class Framing : std::uint8_t { Legible, Whole, Free };

    void reframe();
    void keepInSight();

    QSizeF scene_{0, 0};
    QRectF focus_;
    QSizeF view_{0, 0};
    QPointF origin_;
    double scale_ = 1;
    bool watching_ = false;
    Framing framing_ = Framing::Legible;
};

}  // namespace perdix::widgets
