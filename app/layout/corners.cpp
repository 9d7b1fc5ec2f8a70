#include "app/layout/corners.h"

#include <QLineF>
#include <algorithm>
#include <cmath>

namespace perdix::layout {
namespace {

constexpr double cornerRadius = 6;

void lineTo(widgets::Curve& curve, QPointF end) {
    const QPointF start = curve.last();
    if (start != end) curve << (2 * start + end) / 3 << (start + 2 * end) / 3 << end;
}

/// Leaves out the points at which the line goes straight on.
Corners turnsOf(const Corners& line) {
    constexpr double rounding = 1e-6;
    Corners turns;
    for (const QPointF point : line) {
        if (!turns.empty() && (point - turns.last()).manhattanLength() < rounding) continue;
        if (turns.size() >= 2) {
            const QPointF back = turns.last() - turns[turns.size() - 2];
            const QPointF ahead = point - turns.last();
            if (std::abs(back.x() * ahead.y() - back.y() * ahead.x()) < rounding) turns.removeLast();
        }
        turns << point;
    }
    return turns;
}

}  // namespace

widgets::Curve rounded(const Corners& line) {
    const Corners turns = turnsOf(line);
    widgets::Curve curve{turns.first()};
    for (qsizetype index = 1; index + 1 < turns.size(); ++index) {
        const QLineF back(turns[index], turns[index - 1]);
        const QLineF ahead(turns[index], turns[index + 1]);
        const double radius = std::min({cornerRadius, back.length() / 2, ahead.length() / 2});
        lineTo(curve, back.pointAt(radius / back.length()));
        curve << back.pointAt(radius / back.length() / 2) << ahead.pointAt(radius / ahead.length() / 2)
              << ahead.pointAt(radius / ahead.length());
    }
    lineTo(curve, turns.last());
    return curve;
}

}  // namespace perdix::layout
