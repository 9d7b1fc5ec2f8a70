// The direct links of an overview. Each is a curve of one segment.
#pragma once

#include <vector>

#include "widgets/layout/protocol.h"

namespace perdix::layout {

inline constexpr double loopWidth = 22;

/// `t` goes from 0 to 1.
QPointF pointOn(const widgets::Curve& curve, double t);
QPointF velocityOn(const widgets::Curve& curve, double t);
QPointF unitNormalOf(QPointF direction);
QRectF grown(const QRectF& box, double margin);

bool meets(const widgets::Curve& curve, const QRectF& box);
/// Whether the two come close while they run nearly the same way, so that the eye could change from one to the other.
bool runTogether(const widgets::Curve& one, const widgets::Curve& other);

/// From rim to rim. `bend` is a part of its length. With `keepAside`, it leaves room for a link the other way.
widgets::Curve curveBetween(const QRectF& from, const QRectF& to, double bend, bool keepAside);
/// Above and below the box, at its middle and near each corner.
std::vector<widgets::Curve> loopsAt(const QRectF& box);

}  // namespace perdix::layout
