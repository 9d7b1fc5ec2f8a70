#include "widgets/plot/repeated_runs.h"

#include <algorithm>
#include <map>

namespace perdix {
namespace {

LoadPoint typicalOf(std::vector<LoadPoint> points) {
    std::ranges::sort(points, {}, &LoadPoint::throughput);
    LoadPoint typical = points[(points.size() - 1) / 2];
    typical.unanswered = typical.strayReplies = 0;
    for (const LoadPoint& point : points) {
        typical.hostSaturated = typical.hostSaturated || point.hostSaturated;
        typical.generatorLimited = typical.generatorLimited || point.generatorLimited;
        typical.unanswered += point.unanswered;
        typical.strayReplies += point.strayReplies;
    }
    return typical;
}

std::optional<double> throughputAt(const Measurement& run, int clients) {
    const auto found = std::ranges::find(run.points, clients, &LoadPoint::clients);
    return found == run.points.end() ? std::nullopt : std::optional(found->throughput);
}

void widen(Extent& extent, double value) {
    extent = {std::min(extent.least, value), std::max(extent.most, value)};
}

}  // namespace

PlotSeries seriesOfRuns(QString name, std::vector<Measurement> runs) {
    std::map<int, std::vector<LoadPoint>> pointsByLoad;
    for (const Measurement& run : runs) {
        for (const LoadPoint& point : run.points) pointsByLoad[point.clients].push_back(point);
    }
    Measurement typical{.nodes = runs.front().nodes, .cpuShare = runs.front().cpuShare};
    typical.points.reserve(pointsByLoad.size());
    for (auto& [clients, points] : pointsByLoad) typical.points.push_back(typicalOf(std::move(points)));
    return {std::move(name), std::move(typical), std::move(runs)};
}

Extent throughputExtent(const PlotSeries& series, const LoadPoint& point) {
    Extent extent{point.throughput, point.throughput};
    for (const Measurement& run : series.runs)
        widen(extent, throughputAt(run, point.clients).value_or(point.throughput));
    return extent;
}

std::optional<Gain> gainOver(const PlotSeries& baseline, const PlotSeries& series) {
    const std::optional<double> ratio = MeasuredPair{baseline.measurement, series.measurement}.speedup();
    if (!ratio) return std::nullopt;
    Gain gain{*ratio, {*ratio, *ratio}};
    for (std::size_t run = 0; run < std::min(baseline.runs.size(), series.runs.size()); ++run) {
        const std::optional<double> before = throughputAt(baseline.runs[run], baseline.measurement.peak()->clients);
        const std::optional<double> after = throughputAt(series.runs[run], series.measurement.peak()->clients);
        if (before > 0 && after) widen(gain.extent, *after / *before);
    }
    return gain;
}

}  // namespace perdix
