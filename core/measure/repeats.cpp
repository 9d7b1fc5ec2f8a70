#include "core/measure/repeats.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <numeric>
#include <span>

namespace perdix::measure {
namespace {

void widen(Extent& extent, double value) {
    extent = {std::min(extent.least, value), std::max(extent.most, value)};
}

LoadPoint withThroughput(LoadPoint point, double throughput) {
    const double factor = point.throughput > 0 ? throughput / point.throughput : 1;
    for (WorkloadFigures& line : point.workloads) line.throughput *= factor;
    point.throughput = throughput;
    return point;
}

/// The 97.5th percentile of Student's t distribution.
double criticalValue(std::size_t degreesOfFreedom) {
    constexpr std::array exact{12.706, 4.303, 3.182, 2.776, 2.571};
    if (degreesOfFreedom <= exact.size()) return exact.at(degreesOfFreedom - 1);
    // The first terms of its Cornish-Fisher expansion, which are right to 0.01 from here on.
    const auto degrees = static_cast<double>(degreesOfFreedom);
    return 1.96 + (2.372 / degrees) + (2.823 / (degrees * degrees)) + (2.556 / (degrees * degrees * degrees));
}

/// By the standard error of a ratio estimator. What both sides of a pair have in common drops out of it.
Extent intervalOf(std::span<const double> before, std::span<const double> after) {
    const double ratio = std::reduce(after.begin(), after.end()) / std::reduce(before.begin(), before.end());
    const auto pairs = static_cast<double>(before.size());
    double squares = 0;
    for (std::size_t pair = 0; pair < before.size(); ++pair)
        squares += std::pow(after[pair] - (ratio * before[pair]), 2);
    const double expected = ratio * std::reduce(before.begin(), before.end()) / pairs;
    const double relativeError = std::sqrt(squares / (pairs - 1) / pairs) / expected;
    const double factor = std::exp(criticalValue(before.size() - 1) * relativeError);
    return {ratio / factor, ratio * factor};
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

LoadPoint meanOf(const std::vector<LoadPoint>& points) {
    LoadPoint mean = typicalOf(points);
    if (mean.repeats.empty()) mean.repeats = {mean.throughput};
    return withThroughput(mean,
                          std::reduce(mean.repeats.begin(), mean.repeats.end()) / static_cast<double>(points.size()));
}

std::vector<LoadPoint> trialsOf(const LoadPoint& point) {
    if (point.repeats.empty()) return {point};
    std::vector<LoadPoint> trials;
    for (const double throughput : point.repeats) {
        LoadPoint& trial = trials.emplace_back(withThroughput(point, throughput));
        trial.repeats.clear();
        if (trials.size() > 1) trial.unanswered = trial.strayReplies = 0;
    }
    return trials;
}

Measurement typicalOf(const std::vector<Measurement>& runs) {
    if (runs.size() == 1) return runs.front();
    std::map<int, std::vector<LoadPoint>> pointsByLoad;
    for (const Measurement& run : runs) {
        for (const LoadPoint& point : run.points) pointsByLoad[point.clients].push_back(point);
    }
    Measurement typical = runs.front();
    typical.peakClients.reset();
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
    if (pairs < 2) return gain;
    Extent interval = intervalOf(std::span(before).first(pairs), std::span(after).first(pairs));
    // It is about the ratio of the means, and the peaks may be medians.
    widen(interval, ratio);
    if (std::isfinite(interval.most)) gain.interval = interval;
    return gain;
}

std::string headlineOf(const Gain& gain) {
    if (gain.inconclusive) return "inconclusive";
    if (!gain.interval) return formatSpeedup(gain.ratio);
    return fmt::format("{} ({}–{})", formatSpeedup(gain.ratio), formatSpeedup(gain.interval->least),
                       formatSpeedup(gain.interval->most));
}

std::string describeSpread(const LoadPoint& point) {
    if (point.repeats.size() < 2) return {};
    const auto [least, most] = throughputExtent(point);
    return fmt::format("{}–{} in {} repeats", formatThroughput(least), formatThroughput(most), point.repeats.size());
}

std::string describeSpread(const Gain& gain) {
    if (!gain.interval) return {};
    return fmt::format("95% interval {}–{}, from {} repeats", formatSpeedup(gain.interval->least),
                       formatSpeedup(gain.interval->most), gain.repeats);
}

}  // namespace perdix::measure
