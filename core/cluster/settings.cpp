#include "core/cluster/settings.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>

namespace perdix {
namespace {

/// Written so that NaN is outside every range.
bool within(double value, double least, double most) {
    return value >= least && value <= most;
}

void checkTime(std::string_view what, Seconds time, Seconds least, Diagnostics& diagnostics) {
    if (within(time.count(), least.count(), longestRun.count())) return;
    addError(
        diagnostics, {},
        fmt::format("{} must be from {} to {} seconds, not {}", what, least.count(), longestRun.count(), time.count()));
}

constexpr Seconds shortestRun{0.01};

void checkKillTimes(const BenchmarkSettings& settings, Diagnostics& diagnostics) {
    const Seconds end = settings.warmup + settings.duration;
    // Sums of decimal fractions are inexact, and a kill at the very end would show nothing.
    constexpr Seconds margin{0.001};
    for (const Kill& kill : settings.kills) {
        if (within(kill.time.count(), 0, (end - margin).count())) continue;
        addError(
            diagnostics, {},
            fmt::format("`{}` cannot be killed at {:g} seconds, since each load runs from 0 to {:g}: {:g} to warm up, "
                        "and {:g} to be measured",
                        kill.node, kill.time.count(), end.count(), settings.warmup.count(), settings.duration.count()));
    }
}

}  // namespace

std::optional<Kill> parseKill(std::string_view text) {
    const std::size_t at = text.find('@');
    if (at == 0 || at == std::string_view::npos) return std::nullopt;
    double seconds = 0;
    const char* last = text.data() + text.size();
    const auto [end, error] = std::from_chars(text.data() + at + 1, last, seconds);
    if (error != std::errc() || end != last) return std::nullopt;
    return Kill{std::string(text.substr(0, at)), Seconds(seconds)};
}

Diagnostics checkSettings(const BenchmarkSettings& settings) {
    Diagnostics diagnostics;
    for (const int clients : settings.clients) {
        if (within(clients, 1, mostClients)) continue;
        addError(diagnostics, {},
                 fmt::format("a number of clients must be from 1 to {}, not {}", mostClients, clients));
    }
    if (!within(settings.repeats, 1, mostRepeats)) {
        addError(diagnostics, {},
                 fmt::format("a load can be measured from 1 to {} times, not {}", mostRepeats, settings.repeats));
    }
    checkTime("the time to measure", settings.duration, shortestRun, diagnostics);
    checkTime("the warm-up", settings.warmup, Seconds(0), diagnostics);
    if (diagnostics.empty()) checkKillTimes(settings, diagnostics);
    if (settings.retryAfter) checkTime("the wait before a retry", *settings.retryAfter, shortestRun, diagnostics);
    if (settings.measuredCommands == 0U) addError(diagnostics, {}, "at least one command must be measured");
    if (settings.cpuShare && !within(*settings.cpuShare, smallestCpuShare, 1)) {
        addError(diagnostics, {},
                 fmt::format("the CPU share is a part of one core, from {} to 1, so it cannot be {}", smallestCpuShare,
                             *settings.cpuShare));
    }
    return diagnostics;
}

Diagnostics checkSettings(const ScenarioSettings& settings) {
    Diagnostics diagnostics;
    checkTime("the time limit", settings.timeLimit, shortestRun, diagnostics);
    return diagnostics;
}

double fittingCpuShare(int nodes, double cores) {
    // On a host that is nearly full, nodes wake late and wait for each other.
    constexpr double usableShareOfHost = 0.75;
    // The load generator handles every command twice, where a partition handles only some.
    constexpr int generatorInNodes = 4;
    constexpr std::array roundShares{1.0,  0.75, 0.5,  0.4,   0.3,  0.25,  0.2,  0.15,  0.1,   0.08,  0.06,
                                     0.05, 0.04, 0.03, 0.025, 0.02, 0.015, 0.01, 0.007, 0.005, 0.003, 0.002};
    const double most = usableShareOfHost * cores / (nodes + generatorInNodes);
    const auto* const found = std::ranges::find_if(roundShares, [most](double share) { return share <= most; });
    return found == roundShares.end() ? smallestCpuShare : *found;
}

}  // namespace perdix
