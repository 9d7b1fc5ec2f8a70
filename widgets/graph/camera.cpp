#include "widgets/graph/camera.h"

#include <algorithm>

namespace perdix::widgets {
namespace {

constexpr double margin = 12;
/// More room below, for the legend that floats there.
constexpr double footRoom = 12;
constexpr double smallestScale = 0.02;
constexpr double leastWatchedScale = 0.65;
constexpr double largestScale = 4;
constexpr double largestFit = 1.3;
/// So much of the scene stays in view, however far it is dragged.
constexpr double leastVisible = 60;

/// On one axis: centres the scene if it fits, else the focus if that fits, and else shows where the focus starts.
double originAlong(double view, double scene, double focusStart, double focusLength) {
    if (scene <= view) return (view - scene) / 2;
    const double wanted = std::max(margin, (view - focusLength) / 2) - focusStart;
    return std::clamp(wanted, view - margin - scene, margin);
}

}  // namespace

QSizeF Camera::roomIn(QSizeF view) {
    return (view - QSizeF(2 * margin, 2 * margin + footRoom)).expandedTo({1, 1});
}

double Camera::scaleToFit(QSizeF scene, QSizeF view) {
    const QSizeF room = roomIn(view);
    return std::min(room.width() / scene.width(), room.height() / scene.height());
}

void Camera::setScene(QSizeF scene, const QRectF& focus) {
    scene_ = scene.expandedTo({1, 1});
    focus_ = focus;
    reframe();
}

void Camera::setView(QSizeF view) {
    view_ = view;
    reframe();
}

void Camera::setWatching(bool watching) {
    watching_ = watching;
    reframe();
}

void Camera::frame() {
    framing_ = Framing::Legible;
    reframe();
}

void Camera::fit() {
    framing_ = Framing::Whole;
    reframe();
}

void Camera::reframe() {
    if (framing_ == Framing::Free) {
        keepInSight();
        return;
    }
    const double least = framing_ == Framing::Whole ? smallestScale : watching_ ? leastWatchedScale : leastLegibleScale;
    scale_ = std::clamp(scaleToFit(scene_, view_), least, largestFit);
    const QSizeF shown = scene_ * scale_;
    const QRectF focus(focus_.topLeft() * scale_, focus_.size() * scale_);
    origin_ = {originAlong(view_.width(), shown.width(), focus.left(), focus.width()),
               originAlong(view_.height() - footRoom, shown.height(), focus.top(), focus.height())};
}

void Camera::zoom(double factor, QPointF anchor) {
    const QPointF held = toScene(anchor);
    scale_ = std::clamp(scale_ * factor, smallestScale, largestScale);
    pan(anchor - held * scale_ - origin_);
}

void Camera::pan(QPointF distance) {
    origin_ += distance;
    framing_ = Framing::Free;
    keepInSight();
}

void Camera::reveal(const QRectF& part) {
    if (!visible().contains(part)) centreOn(part.center());
}

void Camera::centreOn(QPointF point) {
    pan((visible().center() - point) * scale_);
}

void Camera::keepInSight() {
    const QSizeF shown = scene_ * scale_;
    origin_.setX(std::max(leastVisible - shown.width(), std::min(origin_.x(), view_.width() - leastVisible)));
    origin_.setY(std::max(leastVisible - shown.height(), std::min(origin_.y(), view_.height() - leastVisible)));
}

}  // namespace perdix::widgets
