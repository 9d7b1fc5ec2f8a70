// Puts into words each reason not to take a figure at face value.
#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <set>

#include "core/language/diagnostic.h"
#include "core/measure/measurement.h"

namespace perdix {
namespace {

using Sentences = std::vector<std::string>;

void addPeakCaveats(const Measurement& measurement, std::string_view program, Sentences& sentences) {
    const LoadPoint* peak = measurement.peak();
    if (!peak) return;
    if (peak->hostSaturated) {
        sentences.push_back(
            fmt::format("{} host had no CPU to spare at the peak of {}, which may be able to do more. Close other "
                        "programs, or lower the CPU share.",
                        peak->hostCount() > 0 ? "A" : "The", program));
    }
    if (peak->generatorLimited) {
        sentences.push_back(
            fmt::format("The load generator could go no faster at the peak of {}, which may be able to do more. Lower "
                        "the CPU share.",
                        program));
    }
    // What an outage does to the other signs has a caution of its own.
    if (peak->hadOutage()) return;
    if (!measurement.reachedSaturation()) {
        sentences.push_back(fmt::format(
            "The throughput of {} was not seen to level off, so its peak may lie beyond the loads that were tried.",
            program));
    } else if (!peak->limited() && measurement.utilisation(*peak) < fullyBusy / 2) {
        sentences.push_back(
            fmt::format("No node of {} was even half busy at its peak, so the limit was not CPU but waiting, as for a "
                        "timer, a link or the disk.",
                        program));
    }
    if (measurement.simulated && Seconds(peak->seconds) < measurement.longestTimer) {
        sentences.push_back(fmt::format(
            "The peak of {} was simulated for {}, and its slowest timer has a period of {}. If a timer causes much "
            "work, the figure is too high. On the command line, --seconds plays a longer time.",
            program, formatLatency(1000 * peak->seconds), formatLatency(1000 * measurement.longestTimer.count())));
    }
    // With fewer round trips than this in the window, it matters where the window happens to cut a burst of replies.
    constexpr double enoughRoundTrips = 3;
    const double ended = (peak->throughput * peak->seconds) + static_cast<double>(peak->refused);
    if (peak->seconds > 0 && ended < enoughRoundTrips * peak->clients) {
        sentences.push_back(fmt::format(
            "At the peak of {} a client got fewer than {} answers, so the figure is rough. Measure for longer.",
            program, enoughRoundTrips));
    }
}

void addWorkloadCaveats(const Measurement& measurement, std::string_view program, Sentences& sentences) {
    const LoadPoint* peak = measurement.peak();
    if (!peak) return;
    if (peak->refused > 0) {
        const auto refused = static_cast<double>(peak->refused);
        sentences.push_back(
            fmt::format("At its peak, {} refused {:.3g}% of the commands. Throughput and latencies leave those out, "
                        "though the nodes worked on them.",
                        program, 100 * refused / (refused + (peak->throughput * peak->seconds))));
    }
    for (const WorkloadFigures& line : peak->workloads) {
        if (line.weight > 0 && line.throughput == 0) {
            sentences.push_back(
                fmt::format("At its peak, {} answered no “{}” command, so its figures are those of the other commands.",
                            program, line.name));
        }
    }
    if (peak->retries > 0 && !peak->hadOutage() && peak->links.losses.empty()) {
        sentences.push_back(fmt::format(
            "Commands that clients sent again at the peak of {}: {}. That adds to the load, and latencies count from "
            "the first sending.",
            program, formatCount(peak->retries)));
    }
}

void addReplyCaveats(const Measurement& measurement, std::string_view program, Sentences& sentences) {
    std::uint64_t unanswered = 0;
    std::uint64_t strays = 0;
    for (const LoadPoint& point : measurement.points) {
        unanswered += point.unanswered;
        strays += point.strayReplies;
    }
    if (unanswered > 0) {
        sentences.push_back(fmt::format(
            "Commands that {} never answered: {}. Their clients sent no more, and latencies leave them out.", program,
            formatCount(unanswered)));
    }
    if (strays > 0) {
        sentences.push_back(fmt::format("Replies of {} that matched no command, and so did not count: {}.", program,
                                        formatCount(strays)));
    }
}

/// "killed", or "killed, restarted and paused". Empty if no load had an outage.
std::string fatesOfNodes(const std::vector<LoadPoint>& points) {
    std::vector<std::string_view> fates;
    const auto note = [&](auto outages, std::string_view fate) {
        if (std::ranges::any_of(points, [&](const LoadPoint& point) { return !(point.*outages).empty(); }))
            fates.push_back(fate);
    };
    note(&LoadPoint::kills, "killed");
    note(&LoadPoint::restarts, "restarted");
    note(&LoadPoint::pauses, "paused");
    std::string text;
    for (std::size_t index = 0; index < fates.size(); ++index) {
        if (index > 0) text += index + 1 < fates.size() ? ", " : " and ";
        text += fates[index];
    }
    return text;
}

void addOutageCaveats(const Measurement& measurement, std::string_view program, Sentences& sentences) {
    if (const std::string fates = fatesOfNodes(measurement.points); !fates.empty()) {
        sentences.push_back(
            fmt::format("Nodes of {} were {}, so its figures are not those of a steady state. Latencies count from "
                        "a command's first sending.",
                        program, fates));
    }
    std::set<std::pair<std::string, std::string_view>> fatal;
    for (const LoadPoint& point : measurement.points) {
        const bool restartIsLast = !point.restarts.empty() &&
                                   (point.kills.empty() || point.restarts.back().seconds >= point.kills.back().seconds);
        const std::vector<KillOutcome>& last = restartIsLast ? point.restarts : point.kills;
        if (!last.empty() && last.back().answeredAfter == 0)
            fatal.emplace(last.back().node, restartIsLast ? "restarted" : "killed");
    }
    for (const auto& [node, fate] : fatal) {
        sentences.push_back(
            fmt::format("After {} was {}, {} answered no new command before the run ended.", node, fate, program));
    }
}

void addLinkCaveats(const Measurement& measurement, std::string_view program, Sentences& sentences) {
    if (measurement.points.empty()) return;
    const LoadPoint& point = measurement.points.front();
    if (point.hostCount() > 0) {
        sentences.push_back(fmt::format("A launcher placed the nodes of {} on {}, so its figures depend on those.",
                                        program, counted(point.hostCount(), "host")));
    }
    if (point.links.delayMs > 0)
        sentences.push_back(fmt::format("Every link of {} had {:g} ms of delay added.", program, point.links.delayMs));
    for (const auto& [channel, share] : point.links.losses) {
        sentences.push_back(
            fmt::format("Each “{}” message of {} had a {:g}% chance of being dropped.", channel, program, 100 * share));
    }
}

}  // namespace

std::vector<std::string> caveats(const Measurement& measurement, std::string_view program) {
    Sentences sentences;
    addPeakCaveats(measurement, program, sentences);
    addOutageCaveats(measurement, program, sentences);
    addLinkCaveats(measurement, program, sentences);
    addWorkloadCaveats(measurement, program, sentences);
    addReplyCaveats(measurement, program, sentences);
    return sentences;
}

std::vector<std::string> caveats(const MeasuredPair& pair) {
    Sentences sentences = caveats(pair.original, "the original");
    std::ranges::move(caveats(pair.rewritten, "the rewritten program"), std::back_inserter(sentences));
    return sentences;
}

}  // namespace perdix
