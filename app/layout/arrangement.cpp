#include "app/layout/arrangement.h"

#include <algorithm>
#include <array>
#include <vector>

#include "app/layout/overview.h"
#include "app/layout/page.h"

namespace perdix::layout {
namespace {

constexpr int widthsToTry = 48;
/// A later arrangement must be this much larger to win, so that a small edit does not turn the picture around.
constexpr double worthChanging = 1.06;
/// Beyond its natural size a picture gains little, and fewer rows are easier to follow.
constexpr double largestUsefulScale = 1.1;

/// Follows the links depth first from the first frame, so that a sender tends to stand just before its receiver.
std::vector<int> readingOrder(const widgets::LayoutRequest& request) {
    std::vector<int> order;
    std::vector<bool> seen(request.headers.size());
    const auto visit = [&](const auto& self, int frame) -> void {
        if (seen[frame]) return;
        seen[frame] = true;
        order.push_back(frame);
        for (const widgets::LayoutLink& link : request.links) {
            if (request.boxes[link.from].frame == frame) self(self, request.boxes[link.to].frame);
        }
    };
    for (int frame = 0; frame < request.headers.size(); ++frame) visit(visit, frame);
    return order;
}

Rows wrap(const std::vector<int>& order, const std::vector<Interior>& interiors, double width) {
    Rows rows;
    double used = 0;
    for (const int frame : order) {
        if (rows.empty() || used + interiors[frame].size.width() > width) {
            rows.emplace_back();
            used = 0;
        }
        rows.back().push_back(frame);
        used += interiors[frame].size.width();
    }
    return rows;
}

/// All frames flowing rightwards, all downwards, and each in the way that takes less room.
std::array<std::vector<Interior>, 3> interiorsToTry(const widgets::LayoutRequest& request) {
    const auto areaOf = [](const Interior& interior) { return interior.size.width() * interior.size.height(); };
    std::array<std::vector<Interior>, 3> choices;
    auto& [rightwards, downwards, smaller] = choices;
    for (int frame = 0; frame < request.headers.size(); ++frame) {
        rightwards.push_back(layOutInterior(request, frame, Flow::Rightwards));
        downwards.push_back(layOutInterior(request, frame, Flow::Downwards));
        smaller.push_back(std::ranges::min(rightwards.back(), downwards.back(), {}, areaOf));
    }
    return choices;
}

double scaleToFit(QSizeF size, QSizeF viewport) {
    return std::min({largestUsefulScale, viewport.width() / size.width(), viewport.height() / size.height()});
}

}  // namespace

widgets::Layout arrange(const widgets::LayoutRequest& request) {
    if (request.headers.empty()) return {QSizeF(0, 0)};
    if (std::optional<widgets::Layout> overview = layOutOverview(request)) return *std::move(overview);
    const std::vector<int> order = readingOrder(request);
    std::optional<widgets::Layout> best;
    for (const std::vector<Interior>& interiors : interiorsToTry(request)) {
        double fullWidth = 1;
        for (const Interior& interior : interiors) fullWidth += interior.size.width();
        Rows previous;
        for (int share = widthsToTry; share > 0; --share) {
            Rows rows = wrap(order, interiors, fullWidth * share / widthsToTry);
            if (rows == previous) continue;
            widgets::Layout page = composePage(request, interiors, rows);
            const double scale = scaleToFit(page.size, request.viewport);
            if (!best || scale > worthChanging * scaleToFit(best->size, request.viewport)) best = std::move(page);
            previous = std::move(rows);
        }
    }
    return *best;
}

}  // namespace perdix::layout
