#include "core/measure/load/sweep.h"

#include <algorithm>
#include <cmath>

#include "core/runtime/node/tick_budget.h"

namespace perdix::measure {
namespace {

constexpr int climbFactor = 4;
/// A protocol that batches may answer nothing until it has a few hundred commands.
constexpr int mostClientsWithoutAnswer = 256;

/// The first answers come in one burst, and from nodes whose memory is still growing.
constexpr int warmupRoundTrips = 2;
constexpr int measuredRoundTrips = 4;

/// Two real trials of one load seldom differ by more than this part.
constexpr double noiseOfTrial = 0.2;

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
        constexpr int roundTrips = warmupRoundTrips + measuredRoundTrips + 1;
        if (playingTimeOf(last) * climbFactor * roundTrips * last.clients > longestLoad) return true;
    }
    // Throughput can stall and rise again: while all commands travel as one batch, nodes take turns to work, and one
    // that is kept busy by small writes does more with larger ones. So one flat step is no proof.
    return stepsWithoutGain(climb) >= 2 || (stepsWithoutGain(climb) == 1 && commandsQueueUp(last, climb));
}

std::optional<int> nextLoadOfClimb(const Measurement& soFar) {
    if (soFar.points.empty()) return 1;
    const Measurement climb = climbOf(soFar);
    const int highest = climb.points.back().clients;
    if (!climbIsOver(climb)) return climbFactor * highest;
    if (!climb.peak()) return std::nullopt;
    const int knee = *climb.knee();
    for (const int clients : {knee / 2, knee * 2}) {
        if (clients >= 1 && clients < highest && !soFar.pointAt(clients)) return clients;
    }
    return std::nullopt;
}

/// The forecast's knee, or more. A slowed node pays more for each turn than a simulated one, so its throughput goes on
/// rising until every stage of the pipeline has a whole turn's worth of commands.
std::optional<int> expectedLoadOfPeak(const Measurement& measurement) {
    constexpr Seconds workInFlight = 5 * runtime::TickBudget::longTick;
    // A forecast is not quite flat beyond its knee, and a ripple must not move the load.
    constexpr double nearlyPeak = 0.85;
    if (measurement.forecast.empty()) return std::nullopt;
    const double peak = std::ranges::max(measurement.forecast, {}, &ForecastPoint::throughput).throughput;
    if (peak <= 0) return std::nullopt;
    const auto isNearPeak = [&](const ForecastPoint& point) { return point.throughput >= nearlyPeak * peak; };
    std::vector<ForecastPoint> byLoad = measurement.forecast;
    std::ranges::sort(byLoad, {}, &ForecastPoint::clients);
    const auto first = std::ranges::find_if(byLoad, isNearPeak);
    const auto last = std::find_if(byLoad.rbegin(), byLoad.rend(), isNearPeak);
    // Some programs collapse under more load.
    const int most = last == byLoad.rbegin() ? mostClients : last->clients;
    const double clients = std::clamp<double>(peak / measurement.cpuShare * workInFlight.count(), first->clients, most);
    // To a quarter of the power of two below it.
    const double step = std::max(std::exp2(std::floor(std::log2(clients))) / 4, 1.0);
    return std::max(static_cast<int>(step * std::round(clients / step)), 1);
}

/// A smaller gain is believed where no node was busy before, since more clients are then expected to help.
bool isClearlyBetter(const LoadPoint& point, const LoadPoint& than, const Measurement& measurement) {
    const bool hadRoom = point.clients > than.clients && measurement.utilisation(than) < fullyBusy;
    return point.throughput > than.throughput * (1 + (hadRoom ? throughputNoise : noiseOfTrial));
}

std::optional<int> nextLoadAround(int expected, const Measurement& soFar) {
    for (const int clients : {1, expected / 64, expected / 16, expected / 4, expected}) {
        if (clients >= 1 && !soFar.pointAt(clients)) return clients;
    }
    const LoadPoint* best = soFar.pointAt(expected);
    for (int clients = 2 * expected; clients <= mostClients; clients *= 2) {
        const LoadPoint* next = soFar.pointAt(clients);
        if (!next) return clients;
        if (!isClearlyBetter(*next, *best, soFar)) break;
        best = next;
    }
    return std::nullopt;
}

}  // namespace

std::optional<int> nextLoad(const Measurement& soFar) {
    if (soFar.peakClients) return std::nullopt;
    const std::optional<int> expected = expectedLoadOfPeak(soFar);
    return expected ? nextLoadAround(*expected, soFar) : nextLoadOfClimb(soFar);
}

std::size_t usualSweepLength(const Measurement& soFar) {
    constexpr std::size_t withForecast = 6;
    constexpr std::size_t without = 10;
    return soFar.forecast.empty() ? without : withForecast;
}

int chooseLoadOfPeak(const Measurement& measured) {
    const std::optional<int> expected = expectedLoadOfPeak(measured);
    const LoadPoint* best = expected ? measured.pointAt(*expected) : nullptr;
    if (!best) return measured.peak()->clients;
    for (const LoadPoint& point : measured.points) {
        if (isClearlyBetter(point, *best, measured)) best = &point;
    }
    return best->clients;
}

Load loadOf(int clients, const Measurement& soFar, const BenchmarkSettings& settings) {
    const bool sweeps = settings.clients.empty();
    Load load{clients,
              {settings.warmup, sweeps ? warmupRoundTrips : 0, settings.warmupCommands},
              {settings.duration, sweeps ? measuredRoundTrips : 0, settings.measuredCommands}};
    // A fault's time counts from the start of the load, so the window must begin when it was said to.
    if (settings.hasFaults()) return load;
    if (settings.warmup > Seconds::zero()) load.warmup.waitForFirst = settings.duration;
    if (!settings.simulated || settings.playsWholeTime) return load;
    constexpr Seconds cheap{0.03};
    constexpr double fewest = 20;
    constexpr double plenty = 20'000;
    const Seconds forCommand = soFar.points.empty() ? cheap : playingTimeOf(soFar.points.back());
    const auto answers = static_cast<std::uint64_t>(
        std::max<double>(measuredRoundTrips * clients, std::clamp(cheap / forCommand, fewest, plenty)));
    // Refusals do not count, or so short a phase could be over before an election is.
    if (!settings.measuredCommands) load.window.mostAnswered = answers;
    if (!settings.warmupCommands) load.warmup.mostAnswered = answers * warmupRoundTrips / measuredRoundTrips;
    return load;
}

std::optional<double> coresNeededBy(const Measurement& measurement) {
    // The clients' work takes no virtual time.
    constexpr double withClients = 1.1;
    if (!expectedLoadOfPeak(measurement)) return std::nullopt;
    return withClients * std::ranges::max(measurement.forecast, {}, &ForecastPoint::cores).cores;
}

}  // namespace perdix::measure
