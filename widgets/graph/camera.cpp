#include "widgets/graph/camera.h"

#include <algorithm>

namespace perdix {
namespace {

constexpr double margin = 12;
constexpr double smallestScale = 0.02;
constexpr double largestScale = 4;
constexpr double largestFit = 1.3;
/// So much of the scene stays in view, however far it is dragged.
constexpr double leastVisible = 60;

}  // namespace

QSizeF Camera::roomIn(QSizeF view) {
    return (view - QSizeF(2 * margin, 2 * margin)).expandedTo({1, 1});
}

void Camera::setSizes(QSizeF scene, QSizeF view) {
    scene_ = scene.expandedTo({1, 1});
    view_ = view;
    if (fitted_) fit();
    keepInSight();
}

void Camera::fit() {
    const QSizeF room = roomIn(view_);
    const double tightest = std::min(room.width() / scene_.width(), room.height() / scene_.height());
    scale_ = std::clamp(tightest, smallestScale, largestFit);
    const QSizeF spare = view_ - scene_ * scale_;
    origin_ = {spare.width() / 2, spare.height() / 2};
    fitted_ = true;
}

void Camera::zoom(double factor, QPointF anchor) {
    const QPointF held = toScene(anchor);
    scale_ = std::clamp(scale_ * factor, smallestScale, largestScale);
    pan(anchor - held * scale_ - origin_);
}

void Camera::pan(QPointF distance) {
    origin_ += distance;
    fitted_ = false;
    keepInSight();
}

void Camera::reveal(const QRectF& part) {
    const QRectF view(QPointF(), view_);
    const QRectF seen = transform().mapRect(part);
    if (!view.contains(seen)) pan(view.center() - seen.center());
}

void Camera::keepInSight() {
    if (fitted_) return;
    const QSizeF shown = scene_ * scale_;
    origin_.setX(std::max(leastVisible - shown.width(), std::min(origin_.x(), view_.width() - leastVisible)));
    origin_.setY(std::max(leastVisible - shown.height(), std::min(origin_.y(), view_.height() - leastVisible)));
}

}  // namespace perdix
