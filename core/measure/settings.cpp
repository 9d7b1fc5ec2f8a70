#include "core/measure/settings.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>

#include "core/deploy/module_builder.h"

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
    const auto check = [&](const std::string& node, Seconds time, std::string_view fate) {
        if (within(time.count(), 0, (end - margin).count())) return;
        addError(
            diagnostics, {},
            fmt::format("`{}` cannot be {} at {:g} seconds, since each load runs from 0 to {:g}: {:g} to warm up, "
                        "and {:g} to be measured",
                        node, fate, time.count(), end.count(), settings.warmup.count(), settings.duration.count()));
    };
    for (const auto& [node, time] : settings.kills) check(node, time, "killed");
    for (const auto& [node, time] : settings.restarts) check(node, time, "restarted");
}

void checkPauseTimes(const BenchmarkSettings& settings, Diagnostics& diagnostics) {
    const Seconds end = settings.warmup + settings.duration;
    constexpr double rounding = 1e-9;
    for (const NodePause& pause : settings.pauses) {
        if (pause.from.count() >= 0 && pause.from < pause.until && pause.until.count() <= end.count() + rounding)
            continue;
        addError(diagnostics, {},
                 fmt::format("`{}` cannot be paused from {:g} to {:g} seconds: a pause must end after it begins, and "
                             "each load runs from 0 to {:g}",
                             pause.node, pause.from.count(), pause.until.count(), end.count()));
    }
}

void checkLinks(const BenchmarkSettings& settings, Diagnostics& diagnostics) {
    std::set<std::string> lossy;
    for (const auto& [channel, share] : settings.losses) {
        if (!within(share, 0, 1)) {
            addError(diagnostics, {},
                     fmt::format("the share of `{}` to drop must be from 0 to 1, not {}", channel, share));
        }
        if (!lossy.insert(channel).second)
            addError(diagnostics, {}, fmt::format("`{}` can have only one share to drop", channel));
    }
    if (!within(settings.linkDelay.count(), 0, longestLinkDelay.count())) {
        addError(diagnostics, {},
                 fmt::format("the link delay must be from 0 to {:g} ms, not {:g}", 1000 * longestLinkDelay.count(),
                             1000 * settings.linkDelay.count()));
    } else if (settings.linkDelay > Seconds::zero() && settings.launch.hosts.launcher != Launcher::Local) {
        addError(diagnostics, {}, "a link delay needs one clock for all nodes, so it works only on this machine");
    }
}

Diagnostics checkLaunch(const LaunchSettings& launch) {
    Diagnostics diagnostics = checkHosts(launch.hosts);
    if (launch.compiled) std::ranges::move(deploy::checkCompiler(), std::back_inserter(diagnostics));
    checkTime("the time after which a node hangs", launch.hangAfter, Seconds(0.5), diagnostics);
    return diagnostics;
}

Diagnostics checkSimulation(const BenchmarkSettings& settings) {
    Diagnostics diagnostics;
    const auto refuseIf = [&](bool isAsked, std::string_view why) {
        if (isAsked) addError(diagnostics, {}, fmt::format("a simulated run {}", why));
    };
    refuseIf(settings.launch.compiled, "cannot be compiled, since only the interpreter counts its work");
    refuseIf(settings.launch.hosts.launcher != Launcher::Local, "starts no process, so it takes no launcher");
    refuseIf(settings.launch.logFolder.has_value(), "writes no files, so it takes no folder for logs");
    refuseIf(settings.repeats > 1 || settings.peakRepeats > 1,
             "is the same every time, so repeats would say nothing about its spread");
    return diagnostics;
}

}  // namespace

Diagnostics checkSettings(const BenchmarkSettings& settings) {
    Diagnostics diagnostics = settings.simulated ? checkSimulation(settings) : checkLaunch(settings.launch);
    for (const int clients : settings.clients) {
        if (within(clients, 1, mostClients)) continue;
        addError(diagnostics, {},
                 fmt::format("a number of clients must be from 1 to {}, not {}", mostClients, clients));
    }
    for (const int repeats : {settings.repeats, settings.peakRepeats.value_or(1)}) {
        if (within(repeats, 1, mostRepeats)) continue;
        addError(diagnostics, {},
                 fmt::format("a load can be measured from 1 to {} times, not {}", mostRepeats, repeats));
    }
    checkTime("the time limit", settings.timeLimit, Seconds(0), diagnostics);
    checkTime("the time to measure", settings.duration, shortestRun, diagnostics);
    checkTime("the warm-up", settings.warmup, Seconds(0), diagnostics);
    if (diagnostics.empty()) {
        checkKillTimes(settings, diagnostics);
        checkPauseTimes(settings, diagnostics);
    }
    checkLinks(settings, diagnostics);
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
    Diagnostics diagnostics = checkLaunch(settings.launch);
    checkTime("the time limit", settings.timeLimit, shortestRun, diagnostics);
    return diagnostics;
}

double fittingCpuShare(int nodes, double cores) {
    // The load generator handles every command twice, where a partition handles only some.
    constexpr int generatorInNodes = 4;
    constexpr std::array roundShares{1.0,  0.75, 0.5,  0.4,   0.3,  0.25,  0.2,  0.15,  0.1,   0.08,  0.06,
                                     0.05, 0.04, 0.03, 0.025, 0.02, 0.015, 0.01, 0.007, 0.005, 0.003, 0.002};
    const double most = usableShareOfHost * cores / (nodes + generatorInNodes);
    const auto* const found = std::ranges::find_if(roundShares, [most](double share) { return share <= most; });
    return found == roundShares.end() ? smallestCpuShare : *found;
}

}  // namespace perdix
