// The cut is the contour on which the nearest moving box is as far as the nearest staying one. Both distances are
// sampled on a grid, and marching squares follows the contour through it.
#include "widgets/graph/cut.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

namespace perdix::widgets {
namespace {

/// No point that is farther than this from a moving box counts as moving.
constexpr double cutReach = 110;
constexpr double finestStep = 3;
constexpr double mostSamples = 2e6;
constexpr double roomAroundPreview = 10;

QRectF around(const QRectF& box, double distance) {
    return box.adjusted(-distance, -distance, distance, distance);
}

class Contour {
public:
    explicit Contour(const CutSides& sides) {
        QRectF near;
        for (const QRectF& box : sides.moving) near |= around(box, cutReach);
        near &= sides.area;
        step_ = std::max(finestStep, std::sqrt(near.width() * near.height() / mostSamples));
        near = around(near, 3 * step_);
        origin_ = near.topLeft();
        columns_ = static_cast<int>(near.width() / step_) + 2;
        rows_ = static_cast<int>(near.height() / step_) + 2;
        toMoving_ = distancesTo(sides.moving, cutReach + 2 * step_);
        toStaying_ = distancesTo(sides.staying, cutReach);
    }

    QPainterPath trace() const {
        std::map<Side, Side> next;
        for (int y = 0; y + 1 < rows_; ++y) {
            for (int x = 0; x + 1 < columns_; ++x) march(y * columns_ + x, next);
        }
        QPainterPath outline;
        while (!next.empty()) {
            outline.moveTo(crossingOf(next.begin()->first));
            for (auto piece = next.extract(next.begin()); piece; piece = next.extract(piece.mapped()))
                outline.lineTo(crossingOf(piece.mapped()));
        }
        return outline;
    }

private:
    /// Two neighbouring samples, the lower index first.
    using Side = std::pair<int, int>;

    QPointF pointOf(int sample) const {
        return origin_ + QPointF(QPoint(sample % columns_, sample / columns_)) * step_;
    }

    /// The samples on the grid's border stay at `farthest`, so that every contour closes.
    std::vector<double> distancesTo(const std::vector<QRectF>& boxes, double farthest) const {
        std::vector<double> distances(static_cast<std::size_t>(columns_) * rows_, farthest);
        const QRect inner(1, 1, columns_ - 2, rows_ - 2);
        for (const QRectF& box : boxes) {
            const QRectF reached = around(box, farthest).translated(-origin_);
            const QRect samples = QRectF(reached.topLeft() / step_, reached.size() / step_).toAlignedRect() & inner;
            for (int y = samples.top(); y <= samples.bottom(); ++y) {
                for (int x = samples.left(); x <= samples.right(); ++x) {
                    const int sample = y * columns_ + x;
                    const QPointF point = pointOf(sample);
                    const double distance = std::hypot(point.x() - std::clamp(point.x(), box.left(), box.right()),
                                                       point.y() - std::clamp(point.y(), box.top(), box.bottom()));
                    distances[sample] = std::min(distances[sample], distance);
                }
            }
        }
        return distances;
    }

    /// Negative on the moving side.
    double fieldAt(int sample) const { return toMoving_[sample] - toStaying_[sample]; }

    QPointF crossingOf(Side side) const {
        const double part = fieldAt(side.first) / (fieldAt(side.first) - fieldAt(side.second));
        return pointOf(side.first) + (pointOf(side.second) - pointOf(side.first)) * part;
    }

    /// Goes round one square, and joins each side where it enters the moving part with the next where it leaves it.
    void march(int topLeft, std::map<Side, Side>& next) const {
        const std::array corners{topLeft, topLeft + 1, topLeft + columns_ + 1, topLeft + columns_};
        const auto moves = [&](int corner) { return fieldAt(corners[corner % 4]) < 0; };
        const auto sideAfter = [&](int corner) -> Side {
            return std::minmax(corners[corner % 4], corners[(corner + 1) % 4]);
        };
        for (int entering = 0; entering < 4; ++entering) {
            if (moves(entering) || !moves(entering + 1)) continue;
            int leaving = entering + 1;
            while (moves(leaving + 1)) ++leaving;
            next[sideAfter(entering)] = sideAfter(leaving);
        }
    }

    double step_ = finestStep;
    QPointF origin_;
    int columns_ = 0;
    int rows_ = 0;
    std::vector<double> toMoving_;
    std::vector<double> toStaying_;
};

}  // namespace

std::optional<CutSides> sidesOf(const Diagram& diagram, const Judgement& judgement) {
    const auto frame = std::ranges::find(diagram.frames, judgement.component, &DiagramFrame::component);
    if (std::ranges::count(decouplingKinds, judgement.kind) == 0 || frame == diagram.frames.end()) return std::nullopt;
    if (frame->folded) {
        const QRectF& box = frame->bounds;
        const QSizeF dot(1, 1);
        const double depth = std::min(box.height(), box.width()) / 2;
        return CutSides{box, {{box.bottomRight(), dot}}, {{box.bottomRight() - QPointF(depth, depth), dot}}};
    }
    const std::set<RuleRef> moved(judgement.rules.begin(), judgement.rules.end());
    const auto moves = [&](RuleRef rule) { return moved.contains(rule); };
    CutSides sides{frame->bounds.adjusted(0, frame->header.height() + 2, 0, 0)};
    for (int index = 0; const DiagramNode& node : diagram.nodes) {
        const int number = index++;
        if (node.frame != frame - diagram.frames.begin()) continue;
        const std::vector<RuleRef> rules = diagram.rulesOf(number);
        if (std::ranges::none_of(rules, moves)) {
            sides.staying.push_back(node.bounds);
        } else if (std::ranges::all_of(rules, moves)) {
            sides.moving.push_back(node.bounds);
        } else {
            sides.staying.push_back(node.bounds.adjusted(0, 0, -node.bounds.width() / 2, 0));
            sides.moving.push_back(node.bounds.adjusted(node.bounds.width() / 2, 0, 0, 0));
        }
    }
    return sides.moving.empty() ? std::nullopt : std::optional(sides);
}

std::optional<CutSides> sidesOfPreview(const Diagram& diagram) {
    if (std::ranges::none_of(diagram.frames, &DiagramFrame::cutOff)) return std::nullopt;
    CutSides sides{around({QPointF(), diagram.size}, roomAroundPreview)};
    for (const DiagramFrame& frame : diagram.frames) {
        if (!frame.bounds.isEmpty()) (frame.cutOff ? sides.moving : sides.staying).push_back(frame.bounds);
    }
    return sides;
}

Cut cutBetween(const CutSides& sides) {
    return {sides.area, Contour(sides).trace()};
}

}  // namespace perdix::widgets
