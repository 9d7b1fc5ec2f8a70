#include "core/measure/load/sweep.h"

#include <algorithm>

namespace perdix::measure {
namespace {

constexpr int climbFactor = 4;
/// A protocol that batches may answer nothing until it has a few hundred commands.
constexpr int mostClientsWithoutAnswer = 256;

constexpr int simulatedWarmupRoundTrips = 2;
constexpr int simulatedRoundTrips = 4;

/// About how long it takes to play one command in virtual time: the work of all nodes, without their system calls.
Seconds playingTimeOf(const LoadPoint& point) {
    Seconds work{};
    for (const NodeProfile& node : point.profile.nodes) work += node.cpu.total() - node.cpu.system;
    return work / static_cast<double>(std::max<std::uint64_t>(point.profile.commands, 1));
}

/// The points of the climb, which come first.
Measurement climbOf(const Measurement& soFar) {
    Measurement climb = soFar;
    const auto last = std::ranges::adjacent_find(climb.points, [](const LoadPoint& point, const LoadPoint& next) {
        return next.clients != climbFactor * point.clients;
    });
    if (last != climb.points.end()) climb.points.erase(last + 1, climb.points.end());
    return climb;
}

/// How many of the last points were no better than the best before them.
int stepsWithoutGain(const Measurement& climb) {
    double best = 0;
    int steps = 0;
    for (const LoadPoint& point : climb.points) {
        steps = point.throughput > best * (1 + throughputNoise) ? 0 : steps + 1;
        best = std::max(best, point.throughput);
    }
    return steps;
}

/// More clients would then only lengthen the queue, and take long to measure.
bool commandsQueueUp(const LoadPoint& point, const Measurement& measurement) {
    return point.p50Ms >= (measurement.utilisation(point) >= fullyBusy ? 250 : 1000);
}

bool climbIsOver(const Measurement& climb) {
    const LoadPoint& last = climb.points.back();
    if (last.clients > mostClients / climbFactor) return true;
    if (!climb.peak()) return last.clients >= mostClientsWithoutAnswer;
    if (climb.simulated) {
        constexpr Seconds longestLoad{2};
        // One more round trip is played while the load drains.
        constexpr int roundTrips = simulatedWarmupRoundTrips + simulatedRoundTrips + 1;
        if (playingTimeOf(last) * climbFactor * roundTrips * last.clients > longestLoad) return true;
        if (stepsWithoutGain(climb) > 0 && climb.utilisation(last) >= fullyBusy) return true;
    }
    // Throughput can stall and rise again: while all commands travel as one batch, nodes take turns to work, and one
    // that is kept busy by small writes does more with larger ones. So one flat step is no proof.
    return stepsWithoutGain(climb) >= 2 || (stepsWithoutGain(climb) == 1 && commandsQueueUp(last, climb));
}

}  // namespace

std::optional<int> nextLoad(const Measurement& soFar) {
    if (soFar.points.empty()) return 1;
    const Measurement climb = climbOf(soFar);
    const int highest = climb.points.back().clients;
    if (!climbIsOver(climb)) return climbFactor * highest;
    if (!climb.peak()) return std::nullopt;
    const int knee = *climb.knee();
    for (const int clients : {knee / 2, knee * 2}) {
        const bool tried = std::ranges::count(soFar.points, clients, &LoadPoint::clients) > 0;
        if (clients >= 1 && clients < highest && !tried) return clients;
    }
    return std::nullopt;
}

BenchmarkSettings withWindowsFor(int clients, const Measurement& soFar, BenchmarkSettings settings) {
    if (!settings.simulated || settings.hasFaults()) return settings;
    constexpr Seconds cheap{0.03};
    constexpr double fewest = 20;
    constexpr double plenty = 20'000;
    const Seconds forCommand = soFar.points.empty() ? cheap : playingTimeOf(soFar.points.back());
    const auto commands = static_cast<std::uint64_t>(
        std::max<double>(simulatedRoundTrips * clients, std::clamp(cheap / forCommand, fewest, plenty)));
    settings.measuredCommands = settings.measuredCommands.value_or(commands);
    settings.warmupCommands =
        settings.warmupCommands.value_or(commands * simulatedWarmupRoundTrips / simulatedRoundTrips);
    return settings;
}

std::optional<std::size_t> unconfirmedPeak(const Measurement& soFar) {
    const LoadPoint* peak = soFar.peak();
    if (!peak || soFar.simulated || peak->repeats.size() >= repeatsOfPeak) return std::nullopt;
    return peak - soFar.points.data();
}

}  // namespace perdix::measure
