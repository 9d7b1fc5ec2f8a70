#include "app/layout/plain_columns.h"

#include <algorithm>
#include <cstdlib>
#include <ranges>
#include <set>
#include <utility>
#include <vector>

namespace perdix::layout {
namespace {

/// `dot` orders a stand-in for each column that a link or a stub passes. It takes about a second for so many.
constexpr int mostNodesForDot = 1500;
constexpr double columnGap = 44;
constexpr double plainRowGap = 16;
constexpr double plainLoopReach = 22;

class Columns {
public:
    Columns(const widgets::LayoutRequest& request, int frame) : request_(request) {
        for (int box = 0; box < request.boxes.size(); ++box) {
            if (request.boxes[box].frame == frame) column_[box] = 0;
        }
        for (int index = 0; index < request.links.size(); ++index) {
            const widgets::LayoutLink& link = request.links[index];
            if (link.external && column_.contains(link.from)) leaving_.insert(link.from);
            if (link.external && column_.contains(link.to)) entering_.insert(link.to);
            if (link.external || !column_.contains(link.from)) continue;
            links_.push_back(index);
            next_[link.from].push_back(link.to);
        }
        assignColumns();
    }

    int nodesForDot() const {
        int nodes = static_cast<int>(column_.size());
        for (const int link : links_)
            nodes +=
                std::max(std::abs(column_.at(request_.links[link].to) - column_.at(request_.links[link].from)) - 1, 0);
        for (const int box : entering_) nodes += 1 + column_.at(box);
        for (const int box : leaving_) nodes += columns_ - column_.at(box);
        return nodes;
    }

    Interior layOut() const {
        Interior contents = placeBoxes();
        for (const int link : links_)
            contents.links[link] =
                curveBetween(contents.boxes[request_.links[link].from], contents.boxes[request_.links[link].to]);
        // Stubs run in the gap beside their box's row.
        for (const int box : entering_) {
            const QRectF& bounds = contents.boxes[box];
            const QPointF rim(0, bounds.top() - plainRowGap / 4);
            const QPointF bend(bounds.left() - columnGap / 2, rim.y());
            contents.entries[box] = {
                widgets::Curve{rim, rim, bend} + swerve(bend, {bounds.left(), bounds.center().y()}), rim};
        }
        for (const int box : leaving_) {
            const QRectF& bounds = contents.boxes[box];
            const QPointF rim(contents.size.width(), bounds.bottom() + plainRowGap / 4);
            const QPointF bend(bounds.right() + columnGap / 2, rim.y());
            contents.exits[box] = {swerve({bounds.right(), bounds.center().y()}, bend) + widgets::Curve{bend, rim, rim},
                                   rim};
        }
        return contents;
    }

private:
    /// Depth first, and without recursion, since a chain may be thousands long.
    std::vector<int> byFinishing() {
        std::vector<int> finished;
        std::set<int> seen;
        for (const int start : std::views::keys(column_)) {
            std::vector<std::pair<int, std::size_t>> path;
            if (seen.insert(start).second) path.emplace_back(start, 0);
            while (!path.empty()) {
                const int box = path.back().first;
                const std::size_t edge = path.back().second++;
                if (edge == next_[box].size()) {
                    finished.push_back(box);
                    path.pop_back();
                } else if (seen.insert(next_[box][edge]).second) {
                    path.emplace_back(next_[box][edge], 0);
                }
            }
        }
        return finished;
    }

    /// Each box stands after all that lead to it, cycles aside, and then as near as it can to those that it leads to.
    void assignColumns() {
        const std::vector<int> finished = byFinishing();
        std::set<int> placed;
        for (const int box : std::views::reverse(finished)) {
            placed.insert(box);
            for (const int to : next_[box]) {
                if (!placed.contains(to)) column_[to] = std::max(column_[to], column_[box] + 1);
            }
            columns_ = std::max(columns_, column_[box] + 1);
        }
        for (const int box : finished) {
            int nearest = columns_;
            for (const int to : next_[box]) {
                if (column_[to] > column_[box]) nearest = std::min(nearest, column_[to]);
            }
            if (nearest < columns_) column_[box] = nearest - 1;
        }
    }

    /// For each box, the first of those that it is connected with.
    std::map<int, int> groups() const {
        std::map<int, int> first;
        for (const int box : std::views::keys(column_)) first[box] = box;
        const auto find = [&](int box) {
            while (first[box] != box) box = first[box] = first[first[box]];
            return box;
        };
        for (const int link : links_) {
            const int one = find(request_.links[link].from);
            const int other = find(request_.links[link].to);
            first[std::max(one, other)] = std::min(one, other);
        }
        for (auto& [box, group] : first) group = find(box);
        return first;
    }

    /// Each connected group has a band of rows to itself.
    Interior placeBoxes() const {
        std::vector<double> widths(columns_);
        double rowHeight = 0;
        for (const auto& [box, column] : column_) {
            widths[column] = std::max(widths[column], request_.boxes[box].size.width());
            rowHeight = std::max(rowHeight, request_.boxes[box].size.height() + plainRowGap);
        }
        std::vector<double> lefts{columnGap};
        for (const double width : widths) lefts.push_back(lefts.back() + width + columnGap);
        std::map<int, std::vector<int>> members;
        for (const auto& [box, group] : groups()) members[group].push_back(box);

        Interior contents;
        int rows = 0;
        for (const std::vector<int>& group : std::views::values(members)) {
            const int top = rows;
            std::map<int, int> filled;
            for (const int box : group) {
                const int column = column_.at(box);
                const int row = top + filled[column]++;
                contents.boxes[box].setSize(request_.boxes[box].size);
                contents.boxes[box].moveCenter({lefts[column] + widths[column] / 2, (row + 0.5) * rowHeight});
                rows = std::max(rows, row + 1);
            }
        }
        contents.size = {lefts.back(), rows * rowHeight};
        return contents;
    }

    static widgets::Curve swerve(QPointF from, QPointF to) {
        const QPointF lead(std::max(std::abs(to.x() - from.x()) / 2, 1.0), 0);
        return {from, from + lead, to - lead, to};
    }

    static widgets::Curve curveBetween(const QRectF& from, const QRectF& to) {
        const QPointF start(from.right(), from.center().y());
        if (from != to) return swerve(start, {to.left(), to.center().y()});
        const QPointF half(0, from.height() / 4);
        const QPointF out(plainLoopReach, 0);
        return {start - half, start - 2 * half + out, start + 2 * half + out, start + half};
    }

    const widgets::LayoutRequest& request_;
    std::map<int, int> column_;
    int columns_ = 0;
    std::vector<int> links_;
    std::map<int, std::vector<int>> next_;
    std::set<int> entering_;
    std::set<int> leaving_;
};

}  // namespace

std::optional<Interior> layOutIfLarge(const widgets::LayoutRequest& request, int frame) {
    const Columns columns(request, frame);
    return columns.nodesForDot() > mostNodesForDot ? std::optional(columns.layOut()) : std::nullopt;
}

}  // namespace perdix::layout
