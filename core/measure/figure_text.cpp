// Puts a measurement's figures into words.
#include "core/measure/figure_text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "core/language/diagnostic.h"
#include "core/measure/measurement.h"

namespace perdix {
namespace {

/// For numbers below 1,000.
std::string threeDigits(double number) {
    return fmt::format("{:.{}f}", number, number < 9.995 ? 2 : number < 99.95 ? 1 : 0);
}

std::string describeOutage(const KillOutcome& outage, std::string_view fate) {
    return fmt::format(
        "{} was {} at {:g} s. Commands answered before: {}; sent and answered after: {}. The "
        "longest gap between answers was then {}.",
        outage.node, fate, outage.seconds, formatCount(outage.answeredBefore), formatCount(outage.answeredAfter),
        formatLatency(outage.longestGapMs));
}

}  // namespace

std::string describeCpuShare(double cpuShare) {
    if (cpuShare >= 1) return "Nodes are not slowed: each may use a whole core";
    return fmt::format("Each node has {:.3g}% of one core", 100 * cpuShare);
}

std::string measure::describeNodes(const Measurement& measurement) {
    if (measurement.simulated) {
        return fmt::format(
            "Simulated, not measured: each node is a machine {}like this one, {}.",
            measurement.cpuShare < 1 ? fmt::format("at {:.3g}% of the speed of one ", 100 * measurement.cpuShare) : "",
            *measurement.simulated);
    }
    return describeCpuShare(measurement.cpuShare) + (measurement.compiled ? ". The program is compiled to C++." : ".");
}

std::string describeBusiestNode(const LoadPoint& point, const Measurement& measurement) {
    const NodeLoad* busiest = point.busiestNode();
    if (!busiest) return {};
    // A tick that straddles the start or end of the window can put the ratio a little over 1.
    return fmt::format("{}, {} busy", busiest->node,
                       measure::formatPercent(std::min(measurement.utilisation(point), 1.0)));
}

std::string describeBusiestNode(const Measurement& measurement) {
    return measurement.peak() ? describeBusiestNode(*measurement.peak(), measurement) : std::string();
}

std::string describeRemarks(const LoadPoint& point) {
    std::vector<std::string> remarks;
    if (point.hostSaturated) remarks.emplace_back("host saturated");
    if (point.generatorLimited) remarks.emplace_back("load generator saturated");
    if (!point.kills.empty()) remarks.push_back(counted(point.kills.size(), "kill"));
    if (!point.restarts.empty()) remarks.push_back(counted(point.restarts.size(), "restart"));
    if (!point.pauses.empty()) remarks.push_back(counted(point.pauses.size(), "pause"));
    if (point.links.delayMs > 0) remarks.push_back(fmt::format("{:g} ms delay", point.links.delayMs));
    if (point.dropped > 0) remarks.push_back(formatCount(point.dropped) + " dropped");
    if (point.refused > 0) remarks.push_back(formatCount(point.refused) + " refused");
    if (point.unanswered > 0) remarks.push_back(formatCount(point.unanswered) + " unanswered");
    return fmt::format("{}", fmt::join(remarks, ", "));
}

std::vector<std::string> describeFaults(const LoadPoint& point) {
    std::vector<std::string> sentences;
    std::vector<std::pair<double, std::string>> outages;
    outages.reserve(point.kills.size() + point.restarts.size());
    for (const KillOutcome& kill : point.kills) outages.emplace_back(kill.seconds, describeOutage(kill, "killed"));
    for (const KillOutcome& restart : point.restarts)
        outages.emplace_back(restart.seconds, describeOutage(restart, "restarted"));
    std::ranges::sort(outages);
    sentences.reserve(outages.size() + point.pauses.size());
    for (auto& [seconds, sentence] : outages) sentences.push_back(std::move(sentence));
    for (const auto& [pause, answered] : point.pauses) {
        sentences.push_back(fmt::format("{} was paused from {:g} to {:g} s. Commands sent and answered meanwhile: {}.",
                                        pause.node, pause.from.count(), pause.until.count(), formatCount(answered)));
    }
    if (point.retries > 0) {
        sentences.push_back(fmt::format("Clients sent a command again when it had waited {}. Retries: {}.",
                                        formatLatency(point.retryAfterMs), formatCount(point.retries)));
    }
    return sentences;
}

std::string measure::describeFigures(const WorkloadFigures& line) {
    std::string text = fmt::format("{}: {}/s", line.name, formatThroughput(line.throughput));
    if (line.throughput > 0)
        text += fmt::format(", median {}, 99th {}", formatLatency(line.p50Ms), formatLatency(line.p99Ms));
    return line.refused > 0 ? fmt::format("{}, {} refused", text, formatCount(line.refused)) : text;
}

std::string formatThroughput(double commandsPerSecond) {
    if (commandsPerSecond >= 999'500) return threeDigits(commandsPerSecond / 1e6) + "M";
    if (commandsPerSecond >= 999.5) return threeDigits(commandsPerSecond / 1e3) + "k";
    return commandsPerSecond > 0 ? threeDigits(commandsPerSecond) : "0";
}

std::string formatLatency(double milliseconds) {
    if (milliseconds >= 999.5) return threeDigits(milliseconds / 1e3) + " s";
    return milliseconds < 0.9995 ? fmt::format("{:.3f} ms", milliseconds) : threeDigits(milliseconds) + " ms";
}

std::string measure::formatPercent(double fraction) {
    return fmt::format("{:.0f}%", 100 * fraction);
}

std::string formatSpeedup(double speedup) {
    return threeDigits(speedup) + "×";
}

std::string formatCount(std::uint64_t count) {
    std::string digits = std::to_string(count);
    for (std::size_t end = digits.size(); end > 3; end -= 3) digits.insert(end - 3, ",");
    return digits;
}

std::string describeClients(int clients) {
    return formatCount(clients) + (clients == 1 ? " client" : " clients");
}

}  // namespace perdix
