#include "app/layout/overview.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <tuple>
#include <vector>

#include "app/layout/arcs.h"
#include "app/layout/placement.h"

namespace perdix::layout {
namespace {

constexpr int mostBoxes = 20;
constexpr int mostColumns = 6;
constexpr double leastGap = 46;
/// What shows of a link on both sides of its label, arrowhead included.
constexpr double besideLabel = 34;
constexpr double mostStretch = 1.7;
constexpr double widening = 1.25;
constexpr int mostWidenings = 5;

// Costs, in the unit of `GridPlacement::cost`.
constexpr double shrinkingCost = 60;
constexpr double collisionCost = 100;
constexpr double coveredLinkCost = 8;
constexpr double bendCost = 10;
constexpr double offLinkCost = 3;

/// The columns of a grid, or its rows.
struct Axis {
    explicit Axis(int count) : sizes(count), gaps(count - 1, leastGap) {}

    void makeRoom(int from, int to, double label) {
        if (std::abs(from - to) != 1) return;
        double& gap = gaps[std::min(from, to)];
        gap = std::max(gap, label + besideLabel);
    }

    /// The gaps are widened by the factor, or as far as there is room for.
    std::vector<double> centres(double room, double factor) const {
        const double spare = room - std::reduce(sizes.begin(), sizes.end());
        const double stretch = gaps.empty() ? 1 : std::min(mostStretch, spare / std::reduce(gaps.begin(), gaps.end()));
        std::vector<double> result{0};
        for (std::size_t index = 0; index < gaps.size(); ++index) {
            result.push_back(result.back() + (sizes[index] + sizes[index + 1]) / 2 +
                             gaps[index] * std::max(factor, stretch));
        }
        return result;
    }

    std::vector<double> sizes;
    std::vector<double> gaps;
};

class Overview {
public:
    /// `room` is what the grid may fill, and `factor` the least by which its gaps are widened.
    Overview(const widgets::LayoutRequest& request, const std::vector<QPoint>& cells, QSize grid, QSizeF room,
             double factor)
        : request_(request) {
        placeBoxes(cells, grid, room, factor);
        layout_.links.resize(request.links.size());
        layout_.labels.resize(request.links.size());
        // Loops come last, and take a side that is free.
        for (const bool loops : {false, true}) {
            for (int index = 0; index < request.links.size(); ++index) {
                if ((request.links[index].from == request.links[index].to) == loops) route(index);
            }
        }
        for (int index = 0; index < request.links.size(); ++index) placeLabel(index);
        moveToOrigin();
    }

    const widgets::Layout& layout() const { return layout_; }
    /// Whether a label found no place clear of the boxes and the other labels.
    bool crowded() const { return crowded_; }
    /// Whether a link found no way clear of the boxes and the other links.
    bool misleads() const { return misleads_; }

private:
    void placeBoxes(const std::vector<QPoint>& cells, QSize grid, QSizeF room, double factor) {
        Axis columns(grid.width());
        Axis rows(grid.height());
        for (int box = 0; const QPoint cell : cells) {
            const QSizeF size = request_.boxes[box++].size;
            columns.sizes[cell.x()] = std::max(columns.sizes[cell.x()], size.width());
            rows.sizes[cell.y()] = std::max(rows.sizes[cell.y()], size.height());
        }
        for (const widgets::LayoutLink& link : request_.links) {
            const QPoint from = cells[link.from];
            const QPoint to = cells[link.to];
            if (from.y() == to.y()) columns.makeRoom(from.x(), to.x(), link.label.width());
            rows.makeRoom(from.y(), to.y(), link.label.height());
        }
        const std::vector<double> xs = columns.centres(room.width(), factor);
        const std::vector<double> ys = rows.centres(room.height(), factor);
        for (int box = 0; const QPoint cell : cells) {
            QRectF bounds(QPointF(), request_.boxes[box++].size);
            bounds.moveCenter({xs[cell.x()], ys[cell.y()]});
            layout_.boxes << bounds;
        }
    }

    /// How many of the other links that are routed so far pass through the area.
    double linksThrough(const QRectF& area, int own) const {
        double count = 0;
        for (int index = 0; const widgets::Curve& curve : layout_.links) {
            if (index++ != own && !curve.isEmpty() && meets(curve, area)) ++count;
        }
        return count;
    }

    bool isClear(const widgets::Curve& curve, const widgets::LayoutLink& link) const {
        for (int box = 0; box < layout_.boxes.size(); ++box) {
            if (box != link.from && box != link.to && meets(curve, grown(layout_.boxes[box], 8))) return false;
        }
        return std::ranges::none_of(
            layout_.links, [&](const widgets::Curve& other) { return !other.isEmpty() && runTogether(curve, other); });
    }

    void route(int index) {
        const widgets::LayoutLink& link = request_.links[index];
        double least = std::numeric_limits<double>::infinity();
        widgets::Curve best;
        const auto consider = [&](const widgets::Curve& curve, double cost) {
            if (cost >= least) return;
            if (!isClear(curve, link)) cost += collisionCost;
            if (cost < least) std::tie(least, best) = std::pair(cost, curve);
        };
        if (link.from == link.to) {
            for (const widgets::Curve& loop : loopsAt(layout_.boxes[link.from])) {
                const QRectF area = QRectF(loop[0], loop[3] + loop[1] - loop[0]).normalized();
                consider(loop, linksThrough(grown(area, loopWidth), index));
            }
        }
        const bool opposed = std::ranges::any_of(request_.links, [&](const widgets::LayoutLink& other) {
            return other.from == link.to && other.to == link.from;
        });
        for (const double bend : {0.0, 0.1, -0.1, 0.2, -0.2, 0.35, -0.35, 0.55, -0.55}) {
            if (link.from == link.to) break;
            consider(curveBetween(layout_.boxes[link.from], layout_.boxes[link.to], bend, opposed),
                     bendCost * std::abs(bend));
        }
        layout_.links[index] = best;
        misleads_ = misleads_ || least >= collisionCost;
    }

    bool collides(const QRectF& label) const {
        const auto touches = [&](const QRectF& other) { return grown(label, 2).intersects(other); };
        return std::ranges::any_of(layout_.boxes, touches) || std::ranges::any_of(layout_.labels, touches);
    }

    /// On its link if it can be, since only there it is plain which link it names, and else right beside it.
    void placeLabel(int index) {
        const widgets::LayoutLink& link = request_.links[index];
        if (link.label.isEmpty()) return;
        const widgets::Curve& curve = layout_.links[index];
        const bool loop = link.from == link.to;
        QRectF best;
        double least = std::numeric_limits<double>::infinity();
        for (const double t : {0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8}) {
            const QPointF normal = unitNormalOf(velocityOn(curve, t));
            const double clear =
                (std::abs(normal.x()) * link.label.width() + std::abs(normal.y()) * link.label.height()) / 2 + 2;
            for (const int side : {0, 1, -1}) {
                QRectF label(QPointF(), link.label);
                label.moveCenter(pointOn(curve, t) + normal * clear * side);
                const bool hidesLink = grown(label, 8).contains(curve.last()) || (loop && side == 0);
                const double cost = (collides(label) ? collisionCost : 0) + std::abs(t - 0.5) +
                                    coveredLinkCost * (linksThrough(grown(label, 2), index) + (hidesLink ? 1 : 0)) +
                                    offLinkCost * std::abs(side);
                if (cost < least) std::tie(least, best) = std::pair(cost, label);
            }
        }
        crowded_ = crowded_ || collides(best);
        layout_.labels[index] = best;
    }

    void moveToOrigin() {
        QRectF all;
        for (const QRectF& part : layout_.boxes + layout_.labels) all |= part;
        for (const widgets::Curve& curve : layout_.links) {
            for (const double t : {0.25, 0.5, 0.75}) all |= grown(QRectF(pointOn(curve, t), QSizeF(0, 0)), 3);
        }
        for (QRectF& box : layout_.boxes) box.translate(-all.topLeft());
        for (QRectF& label : layout_.labels) label.translate(-all.topLeft());
        for (widgets::Curve& curve : layout_.links) {
            for (QPointF& point : curve) point -= all.topLeft();
        }
        layout_.size = all.size();
        layout_.frames.resize(request_.headers.size());
        for (int box = 0; const widgets::LayoutBox& asked : request_.boxes)
            layout_.frames[asked.frame] = layout_.boxes[box++];
    }

    const widgets::LayoutRequest& request_;
    widgets::Layout layout_;
    bool crowded_ = false;
    bool misleads_ = false;
};

/// Unset if some link would mislead.
std::optional<widgets::Layout> spreadOut(const widgets::LayoutRequest& request, const std::vector<QPoint>& cells) {
    QSize grid(0, 0);
    for (const QPoint cell : cells) grid = grid.expandedTo({cell.x() + 1, cell.y() + 1});
    for (int round = 0;; ++round) {
        const double factor = std::pow(widening, round);
        // Loops, bends and labels reach beyond the grid, by an amount that only a first try shows.
        const QSizeF first = Overview(request, cells, grid, request.viewport, factor).layout().size;
        const QSizeF excess = (first - request.viewport).expandedTo({0, 0});
        const Overview overview(request, cells, grid, request.viewport - excess, factor);
        if (overview.crowded() && round < mostWidenings) continue;
        return overview.misleads() ? std::nullopt : std::optional(overview.layout());
    }
}

}  // namespace

std::optional<widgets::Layout> layOutOverview(const widgets::LayoutRequest& request) {
    const auto boxes = static_cast<int>(request.boxes.size());
    if (boxes == 0 || boxes > mostBoxes || !std::ranges::all_of(request.boxes, &widgets::LayoutBox::fillsFrame)) {
        return std::nullopt;
    }
    std::set<std::pair<int, int>> links;
    for (const widgets::LayoutLink& link : request.links) links.emplace(link.from, link.to);

    std::optional<widgets::Layout> best;
    double least = std::numeric_limits<double>::infinity();
    for (int columns = std::min(boxes, mostColumns); columns > 0; --columns) {
        const int fewestRows = (boxes + columns - 1) / columns;
        for (const QSize grid : {QSize(columns, fewestRows), QSize(columns, fewestRows + 1)}) {
            if (grid.width() * grid.height() > mostGridCells) continue;
            const GridPlacement placement = placeOnGrid(boxes, links, grid);
            if (placement.cost > least) continue;
            std::optional<widgets::Layout> layout = spreadOut(request, placement.cells);
            if (!layout) continue;
            const double scale = std::min({1.0, request.viewport.width() / layout->size.width(),
                                           request.viewport.height() / layout->size.height()});
            const double cost = placement.cost + shrinkingCost * (1 / scale - 1);
            if (best && cost > least) continue;
            least = cost;
            best = std::move(layout);
        }
    }
    return best;
}

}  // namespace perdix::layout
