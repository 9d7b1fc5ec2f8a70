#include "app/layout/arcs.h"

#include <QLineF>
#include <algorithm>
#include <cmath>

namespace perdix::layout {
namespace {

constexpr double loopReach = 30;
constexpr int samplesPerCurve = 48;

/// Where the curve leaves the box that holds its end at `inside`, which is 0 or 1.
double rimOf(const widgets::Curve& curve, const QRectF& box, double inside) {
    constexpr int halvings = 16;
    double outside = 1 - inside;
    for (int round = 0; round < halvings; ++round) {
        const double middle = (inside + outside) / 2;
        (box.contains(pointOn(curve, middle)) ? inside : outside) = middle;
    }
    return outside;
}

}  // namespace

QPointF pointOn(const widgets::Curve& curve, double t) {
    const double s = 1 - t;
    return s * s * s * curve[0] + 3 * s * s * t * curve[1] + 3 * s * t * t * curve[2] + t * t * t * curve[3];
}

QPointF velocityOn(const widgets::Curve& curve, double t) {
    const double s = 1 - t;
    return 3 * (s * s * (curve[1] - curve[0]) + 2 * s * t * (curve[2] - curve[1]) + t * t * (curve[3] - curve[2]));
}

QPointF unitNormalOf(QPointF direction) {
    return QPointF(direction.y(), -direction.x()) / std::hypot(direction.x(), direction.y());
}

QRectF grown(const QRectF& box, double margin) {
    return box.adjusted(-margin, -margin, margin, margin);
}

bool meets(const widgets::Curve& curve, const QRectF& box) {
    for (int sample = 0; sample <= samplesPerCurve; ++sample) {
        if (box.contains(pointOn(curve, static_cast<double>(sample) / samplesPerCurve))) return true;
    }
    return false;
}

bool runTogether(const widgets::Curve& one, const widgets::Curve& other) {
    constexpr int pieces = 12;
    constexpr double near = 4;
    constexpr double sineOfSharpAngle = 0.36;
    const auto pieceOf = [](const widgets::Curve& curve, double index) {
        return QLineF(pointOn(curve, index / pieces), pointOn(curve, (index + 1) / pieces));
    };
    const auto hullOf = [](const widgets::Curve& curve) {
        return grown(QRectF(curve[0], curve[1]).normalized(), near) |
               grown(QRectF(curve[2], curve[3]).normalized(), near);
    };
    const auto isNear = [](QPointF point, const QLineF& line) {
        const QPointF way = line.p2() - line.p1();
        const double part = QPointF::dotProduct(point - line.p1(), way) / QPointF::dotProduct(way, way);
        return QLineF(point, line.pointAt(std::clamp(part, 0.0, 1.0))).length() < near;
    };
    if (!hullOf(one).intersects(hullOf(other))) return false;
    for (int first = 0; first < pieces; ++first) {
        const QLineF a = pieceOf(one, first);
        const QRectF around = grown(QRectF(a.p1(), a.p2()).normalized(), near);
        for (int second = 0; second < pieces && around.intersects(hullOf(other)); ++second) {
            const QLineF b = pieceOf(other, second);
            if (!around.intersects(grown(QRectF(b.p1(), b.p2()).normalized(), near))) continue;
            if (std::abs(a.dx() * b.dy() - a.dy() * b.dx()) > sineOfSharpAngle * a.length() * b.length()) continue;
            if (a.intersects(b) == QLineF::BoundedIntersection || isNear(a.p1(), b) || isNear(a.p2(), b) ||
                isNear(b.p1(), a) || isNear(b.p2(), a)) {
                return true;
            }
        }
    }
    return false;
}

widgets::Curve curveBetween(const QRectF& from, const QRectF& to, double bend, bool keepAside) {
    const QPointF normal = unitNormalOf(to.center() - from.center());
    const QSizeF aside = keepAside ? from.size().boundedTo(to.size()) * 0.28 : QSizeF(0, 0);
    const QPointF shift(normal.x() * aside.width(), normal.y() * aside.height());
    const QLineF line(from.center() + shift, to.center() + shift);
    const QPointF bulge = normal * bend * line.length();
    const widgets::Curve whole{line.p1(), line.pointAt(1.0 / 3) + bulge, line.pointAt(2.0 / 3) + bulge, line.p2()};

    const double begin = rimOf(whole, from, 0);
    const double end = rimOf(whole, to, 1);
    const double third = (end - begin) / 3;
    return {pointOn(whole, begin), pointOn(whole, begin) + velocityOn(whole, begin) * third,
            pointOn(whole, end) - velocityOn(whole, end) * third, pointOn(whole, end)};
}

std::vector<widgets::Curve> loopsAt(const QRectF& box) {
    std::vector<widgets::Curve> loops;
    for (const double x : {box.center().x(), box.right() - loopWidth, box.left() + loopWidth}) {
        for (const auto& [y, reach] : {std::pair{box.top(), -loopReach}, {box.bottom(), loopReach}}) {
            const double half = loopWidth / 2;
            loops.push_back({{x - half, y}, {x - loopWidth, y + reach}, {x + loopWidth, y + reach}, {x + half, y}});
        }
    }
    return loops;
}

}  // namespace perdix::layout
