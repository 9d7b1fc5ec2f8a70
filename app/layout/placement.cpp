#include "app/layout/placement.h"

#include <algorithm>
#include <bitset>
#include <cmath>
#include <limits>
#include <numeric>
#include <random>

namespace perdix::layout {
namespace {

constexpr double crossingCost = 4;
constexpr double blockedCost = 7;
/// These two only break ties: links run to the right or down, and the first box stands at the top left.
constexpr double backwardCost = 0.03;
constexpr double firstBoxCost = 0.1;
/// How far a box reaches from the centre of its cell, in cells, with a margin.
constexpr double boxReach = 0.36;
/// Bounds the search by work and not by time, so that its result does not depend on the machine.
constexpr std::size_t linkPairsToTry = 1'500'000;
constexpr int mostStarts = 40;

using Cells = std::bitset<mostGridCells>;

/// Positive if `point` is on one side of the line, and negative on the other.
int sideOf(QPoint from, QPoint to, QPoint point) {
    return (to.x() - from.x()) * (point.y() - from.y()) - (to.y() - from.y()) * (point.x() - from.x());
}

bool cross(QPoint a, QPoint b, QPoint c, QPoint d) {
    return sideOf(a, b, c) * sideOf(a, b, d) < 0 && sideOf(c, d, a) * sideOf(c, d, b) < 0;
}

bool passesThrough(QPoint from, QPoint to, QPoint cell) {
    const bool between = (cell.x() - from.x()) * (cell.x() - to.x()) <= 0 &&
                         (cell.y() - from.y()) * (cell.y() - to.y()) <= 0 && cell != from && cell != to;
    return between && std::abs(sideOf(from, to, cell)) < boxReach * (to - from).manhattanLength();
}

/// From random starts, swaps the contents of two cells for as long as that helps.
class GridSearch {
public:
    GridSearch(int boxes, const std::set<std::pair<int, int>>& links, QSize grid) : boxes_(boxes) {
        for (const auto& [from, to] : links) {
            if (from < to || (from > to && !links.contains({to, from}))) links_.emplace_back(from, to);
        }
        for (int cell = 0; cell < grid.width() * grid.height(); ++cell) {
            points_.emplace_back(cell % grid.width(), cell / grid.width());
        }
        for (const QPoint from : points_) {
            for (const QPoint to : points_) {
                Cells& passed = passed_.emplace_back();
                for (std::size_t cell = 0; cell < points_.size(); ++cell) {
                    passed[cell] = passesThrough(from, to, points_[cell]);
                }
            }
        }
    }

    GridPlacement run() {
        std::vector<std::size_t> cellOf(points_.size());
        std::iota(cellOf.begin(), cellOf.end(), 0);
        std::minstd_rand random(static_cast<unsigned>(boxes_));
        GridPlacement best{{}, std::numeric_limits<double>::infinity()};
        for (int start = 0; start < mostStarts && work_ < linkPairsToTry; ++start) {
            if (const double cost = improve(cellOf); cost < best.cost) {
                best = {std::vector<QPoint>(boxes_), cost};
                for (int box = 0; box < boxes_; ++box) best.cells[box] = points_[cellOf[box]];
            }
            std::ranges::shuffle(cellOf, random);
        }
        return best;
    }

private:
    /// The entries of `cellOf` after the boxes' are the empty cells.
    double improve(std::vector<std::size_t>& cellOf) {
        constexpr double rounding = 1e-9;
        double cost = costOf(cellOf);
        for (bool better = true; std::exchange(better, false);) {
            for (int box = 0; box < boxes_; ++box) {
                for (std::size_t other = box + 1; other < cellOf.size(); ++other) {
                    std::swap(cellOf[box], cellOf[other]);
                    if (const double swapped = costOf(cellOf); swapped < cost - rounding) {
                        cost = swapped;
                        better = true;
                    } else {
                        std::swap(cellOf[box], cellOf[other]);
                    }
                }
            }
        }
        return cost;
    }

    double costOf(const std::vector<std::size_t>& cellOf) {
        const auto at = [&](int box) { return points_[cellOf[box]]; };
        Cells taken;
        for (int box = 0; box < boxes_; ++box) taken.set(cellOf[box]);
        double cost = firstBoxCost * at(0).manhattanLength();
        for (auto link = links_.begin(); link != links_.end(); ++link) {
            const auto [from, to] = *link;
            const QPoint step = at(to) - at(from);
            const Cells blocked = taken & passed_[cellOf[from] * points_.size() + cellOf[to]];
            cost += std::sqrt(QPoint::dotProduct(step, step)) + blockedCost * static_cast<double>(blocked.count());
            if (step.x() < 0 || step.y() < 0) cost += backwardCost;
            for (auto other = links_.begin(); other != link; ++other) {
                if (cross(at(from), at(to), at(other->first), at(other->second))) cost += crossingCost;
            }
        }
        work_ += links_.size() * links_.size() / 2;
        return cost;
    }

    int boxes_;
    /// Without loops, and with one link for two opposite ones.
    std::vector<std::pair<int, int>> links_;
    std::vector<QPoint> points_;
    /// For each pair of cells, those in which a box would be in the way.
    std::vector<Cells> passed_;
    std::size_t work_ = 0;
};

}  // namespace

GridPlacement placeOnGrid(int boxes, const std::set<std::pair<int, int>>& links, QSize grid) {
    return GridSearch(boxes, links, grid).run();
}

}  // namespace perdix::layout
