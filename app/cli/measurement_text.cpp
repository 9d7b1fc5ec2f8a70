#include "app/cli/measurement_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/language/diagnostic.h"
#include "core/measure/figure_text.h"
#include "core/measure/repeats.h"

namespace perdix::cli {
namespace {

std::string row(std::string_view clients, std::string_view throughput, std::string_view median, std::string_view tail,
                std::string_view host, std::string_view rest) {
    return fmt::format("{:>9} {:>11} {:>9} {:>9} {:>5}  {}\n", clients, throughput, median, tail, host, rest);
}

std::string row(const LoadPoint& point, const Measurement& measurement) {
    const auto latency = [&](double milliseconds) { return point.throughput > 0 ? formatLatency(milliseconds) : "-"; };
    std::string remarks = describeRemarks(point);
    const std::string spread = measure::describeSpread(point);
    remarks += (remarks.empty() || spread.empty() ? "" : "; ") + spread;
    return row(formatCount(point.clients), formatThroughput(point.throughput), latency(point.p50Ms),
               latency(point.p99Ms), measurement.simulated ? "-" : measure::formatPercent(point.hostCpu),
               describeBusiestNode(point, measurement) + (remarks.empty() ? "" : " (" + remarks + ")"));
}

/// They go below the point's row, which is for all lines together.
std::string rowsOfMix(const LoadPoint& point) {
    std::string text;
    for (const WorkloadFigures& line : point.workloads) {
        const auto latency = [&](double milliseconds) {
            return line.throughput > 0 ? formatLatency(milliseconds) : "-";
        };
        text += row("", formatThroughput(line.throughput), latency(line.p50Ms), latency(line.p99Ms), "",
                    fmt::format("of which {}{}", line.name,
                                line.refused > 0 ? " (" + formatCount(line.refused) + " refused)" : ""));
    }
    return text;
}

bool isOutdone(const LoadPoint& peak, const Measurement& measurement) {
    return std::ranges::max_element(measurement.points, {}, &LoadPoint::throughput)->throughput > peak.throughput;
}

std::string eventsIn(const LoadPoint& point, std::size_t step) {
    std::string events;
    const auto note = [&](Seconds time, const std::string& event) {
        // A time on a step's edge may round to just below it.
        if (static_cast<std::size_t>((time / point.timeline.step) + 1e-6) == step) events += "  " + event;
    };
    if (point.timeline.warmup > Seconds::zero()) note(point.timeline.warmup, "warm-up ends");
    for (const KillOutcome& kill : point.kills) note(Seconds(kill.seconds), kill.node + " killed");
    for (const KillOutcome& restart : point.restarts) note(Seconds(restart.seconds), restart.node + " restarted");
    for (const auto& [pause, answered] : point.pauses) {
        note(pause.from, pause.node + " paused");
        note(pause.until, pause.node + " resumed");
    }
    return events;
}

}  // namespace

std::string tabulate(std::string_view heading, const Measurement& measurement) {
    if (measurement.points.empty()) return {};
    std::string text =
        fmt::format("{}, {}\n", heading, counted(measurement.nodes, measurement.simulated ? "simulated node" : "node"));
    text += row("clients", "commands/s", "median", "99th", "host", "busiest node");
    std::vector<LoadPoint> points = measurement.points;
    std::ranges::sort(points, {}, &LoadPoint::clients);
    for (const LoadPoint& point : points) text += row(point, measurement) + (point.isMix() ? rowsOfMix(point) : "");
    for (const LoadPoint& point : points) {
        const std::vector<std::string> sentences = describeFaults(point);
        if (!sentences.empty()) text += fmt::format("With {}:\n", describeClients(point.clients));
        for (const std::string& sentence : sentences) text += "  " + sentence + "\n";
    }
    if (const LoadPoint* peak = measurement.peak()) {
        text += fmt::format("Peak: {} commands a second, at {}.{}\n", formatThroughput(peak->throughput),
                            describeClients(peak->clients),
                            isOutdone(*peak, measurement)
                                ? " One trial is noisy, so a higher figure at another load does not count."
                                : "");
    }
    return text + "\n";
}

std::string drawTimeline(const Measurement& measurement) {
    constexpr double longestBar = 40;
    if (measurement.points.empty()) return {};
    const LoadPoint& point = measurement.peak() ? *measurement.peak() : measurement.points.back();
    const Timeline& timeline = point.timeline;
    const double highest = std::max(timeline.highestRate(), 1.0);
    std::string text =
        fmt::format("Over time, with {}\n{:>9} {:>11}\n", describeClients(point.clients), "from (s)", "commands/s");
    for (std::size_t step = 0; step < timeline.answered.size(); ++step) {
        const auto length = static_cast<std::size_t>(std::ceil(longestBar * timeline.rateIn(step) / highest));
        std::string line = fmt::format("{:>9.2f} {:>11}  {:<{}}{}", (timeline.step * step).count(),
                                       formatThroughput(timeline.rateIn(step)), std::string(length, '#'),
                                       static_cast<int>(longestBar), eventsIn(point, step));
        line.erase(line.find_last_not_of(' ') + 1);
        text += line + "\n";
    }
    return text + "\n";
}

std::string footnotes(const Measurement& measurement, const std::vector<std::string>& caveats) {
    std::string text = measure::describeNodes(measurement) + "\n";
    for (const std::string& caveat : caveats) text += "Caution: " + caveat + "\n";
    return text;
}

}  // namespace perdix::cli
