#include "core/measure/load/sweep.h"

#include <algorithm>

#include "core/measure/settings.h"

namespace perdix::measure {
namespace {

constexpr int climbFactor = 4;
/// A protocol that batches may answer nothing until it has a few hundred commands.
constexpr int mostClientsWithoutAnswer = 256;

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

std::optional<std::size_t> unconfirmedPeak(const Measurement& soFar) {
    const LoadPoint* peak = soFar.peak();
    if (!peak || peak->repeats.size() >= repeatsOfPeak) return std::nullopt;
    return peak - soFar.points.data();
}

}  // namespace perdix::measure
