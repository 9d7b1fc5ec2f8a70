#include "core/measure/repeats.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace perdix::measure {
namespace {

void widen(Extent& extent, double value) {
    extent = {std::min(extent.least, value), std::max(extent.most, value)};
}

std::string describeExtent(const Extent& extent, std::size_t repeats, std::string (*format)(double)) {
    return repeats < 2 ? "" : fmt::format("{}–{} in {} repeats", format(extent.least), format(extent.most), repeats);
}

}  // namespace

LoadPoint typicalOf(std::vector<LoadPoint> points) {
    if (points.size() == 1) return points.front();
    std::vector<double> throughputs;
    throughputs.reserve(points.size());
    for (const LoadPoint& point : points) throughputs.push_back(point.throughput);
    std::ranges::sort(points, {}, &LoadPoint::throughput);
    LoadPoint typical = points[(points.size() - 1) / 2];
    typical.repeats = std::move(throughputs);
    typical.unanswered = typical.strayReplies = 0;
    for (const LoadPoint& point : points) {
        typical.hostSaturated = typical.hostSaturated || point.hostSaturated;
        typical.generatorLimited = typical.generatorLimited || point.generatorLimited;
        typical.unanswered += point.unanswered;
        typical.strayReplies += point.strayReplies;
    }
    return typical;
}

Measurement typicalOf(const std::vector<Measurement>& runs) {
    std::map<int, std::vector<LoadPoint>> pointsByLoad;
    for (const Measurement& run : runs) {
        for (const LoadPoint& point : run.points) pointsByLoad[point.clients].push_back(point);
    }
    Measurement typical = runs.front();
    typical.points.clear();
    typical.points.reserve(pointsByLoad.size());
    for (auto& [clients, points] : pointsByLoad) typical.points.push_back(typicalOf(std::move(points)));
    return typical;
}

Extent throughputExtent(const LoadPoint& point) {
    Extent extent{point.throughput, point.throughput};
    for (const double throughput : point.repeats) widen(extent, throughput);
    return extent;
}

bool limitedByHostThroughout(const Measurement& measurement) {
    return !measurement.points.empty() && std::ranges::all_of(measurement.points, &LoadPoint::hostSaturated);
}

std::optional<Gain> gainOver(const Measurement& baseline, const Measurement& other) {
    if (!baseline.peak() || !other.peak() || !areComparable(baseline, other)) return std::nullopt;
    const std::vector<double>& before = baseline.peak()->repeats;
    const std::vector<double>& after = other.peak()->repeats;
    const double ratio = other.peak()->throughput / baseline.peak()->throughput;
    const std::size_t pairs = std::min(before.size(), after.size());
    Gain gain{ratio, {ratio, ratio}, std::max<std::size_t>(pairs, 1)};
    gain.inconclusive = limitedByHostThroughout(baseline) || limitedByHostThroughout(other);
    for (std::size_t pair = 0; pair < pairs; ++pair) {
        if (before[pair] > 0) widen(gain.extent, after[pair] / before[pair]);
    }
    return gain;
}

std::string headlineOf(const Gain& gain) {
    return gain.inconclusive ? "inconclusive" : formatSpeedup(gain.ratio);
}

std::string describeSpread(const LoadPoint& point) {
    return describeExtent(throughputExtent(point), point.repeats.size(), formatThroughput);
}

std::string describeSpread(const Gain& gain) {
    return describeExtent(gain.extent, gain.repeats, formatSpeedup);
}

}  // namespace perdix::measure
