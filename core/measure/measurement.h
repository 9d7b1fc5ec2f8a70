// What a benchmark measures, and what may be concluded from it.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/measure/faults.h"
#include "core/measure/timeline.h"
#include "core/runtime/profile.h"

namespace perdix {

/// Throughputs that differ by less than this part of themselves count as equal.
inline constexpr double throughputNoise = 0.05;
/// A node, the load generator or the host that is at least this busy can go no faster.
inline constexpr double fullyBusy = 0.9;

struct NodeLoad {
    /// `leader[0]`, or `collector[0][3]` for a partition.
    std::string node;
    std::string component;
    /// The share of one core that the node used. It is fully busy when this equals the run's CPU share.
    double cpu = 0;
    /// Its resident memory when the window began, and when it ended.
    std::uint64_t bytesBefore = 0;
    std::uint64_t bytesAfter = 0;
    /// Where a launcher placed it; empty in a local run.
    std::string host;
};

/// What followed a kill or a restart, until the next later one of either or the end of the window.
struct KillOutcome {
    std::string node;
    /// From the start of the load.
    double seconds = 0;
    std::uint64_t answeredBefore = 0;
    /// Of the commands that were first sent after it.
    std::uint64_t answeredAfter = 0;
    /// The longest time without any answer.
    double longestGapMs = 0;
};

struct PauseOutcome {
    NodePause pause;
    /// Commands that were both first sent and answered while the node stood still.
    std::uint64_t answered = 0;
};

/// What was done to the links throughout a load.
struct LinkFaults {
    double delayMs = 0;
    std::vector<ChannelLoss> losses;

    bool operator==(const LinkFaults&) const = default;
};

/// The part of a point's figures that belongs to one `.workload` line.
struct WorkloadFigures {
    /// The relation that the line sends. A second line that sends `get` is `get (2)`.
    std::string name;
    int weight = 1;
    double throughput = 0;
    double p50Ms = 0;
    double p99Ms = 0;
    std::uint64_t refused = 0;
};

/// The figures for one number of closed-loop clients.
struct LoadPoint {
    int clients = 0;
    /// Commands answered in a second.
    double throughput = 0;
    /// Both are 0 where no command was answered.
    double p50Ms = 0;
    double p99Ms = 0;
    /// Commands that were sent and never got a matching reply.
    std::uint64_t unanswered = 0;
    /// Replies of the awaited relation that were right for no command, and so did not count.
    std::uint64_t strayReplies = 0;
    /// The host had no CPU to spare, so the point says more about the host than about the program.
    bool hostSaturated = false;
    /// The load generator could go no faster.
    bool generatorLimited = false;
    /// The share of the host's cores that was in use, by any process.
    double hostCpu = 0;
    /// The share of one core that the load generator used.
    double generatorCpu = 0;
    std::vector<NodeLoad> nodes;
    /// How long the point was measured.
    double seconds = 0;
    Profile profile;
    /// Right replies to commands that had their answer already, as from further replicas. They do not count.
    std::uint64_t furtherCopies = 0;
    std::vector<KillOutcome> kills;
    /// How often a command was sent again, and how long it had waited by then.
    std::uint64_t retries = 0;
    double retryAfterMs = 0;
    /// From starting the first process until every node was ready.
    double startSeconds = 0;
    Timeline timeline;
    /// If the load was measured several times, each one's throughput, in their order. The rest is then of the median
    /// one, except that the throughput of a settled peak is their mean.
    std::vector<double> repeats;
    std::vector<PauseOutcome> pauses;
    LinkFaults links;
    /// The messages that were dropped on request in the window.
    std::uint64_t dropped = 0;
    std::vector<KillOutcome> restarts;
    /// The commands that an `else` output ended in the window. Throughput and latencies leave them out.
    std::uint64_t refused = 0;
    /// One for each `.workload` line, in their order.
    std::vector<WorkloadFigures> workloads{};

    /// Whether a node was killed, restarted or paused.
    bool hadOutage() const { return !kills.empty() || !restarts.empty() || !pauses.empty(); }
    /// Whether there were several `.workload` lines.
    bool isMix() const { return workloads.size() > 1; }
    /// 0 in a local run.
    std::size_t hostCount() const;
    /// Whether something other than the program may have been the limit.
    bool limited() const { return hostSaturated || generatorLimited; }
    /// Null if there are no nodes.
    const NodeLoad* busiestNode() const;
};

/// What virtual time predicted for one load of a real sweep, at the same CPU share.
struct ForecastPoint {
    int clients = 0;
    double throughput = 0;
    double p50Ms = 0;
    /// What all nodes together used.
    double cores = 0;
};

/// One program's points, in the order in which they were measured.
struct Measurement {
    int nodes = 0;
    /// 1 where nodes were not slowed.
    double cpuShare = 1;
    std::vector<LoadPoint> points;
    /// Whether the nodes ran the program as C++.
    bool compiled = false;
    /// Set if it was simulated in virtual time, to the words for its network.
    std::optional<std::string> simulated{};
    /// Set once a load has been chosen as the peak's, and is being repeated. The highest of several noisy points would
    /// be a lucky one.
    std::optional<int> peakClients{};
    std::vector<ForecastPoint> forecast{};
    /// The longest period among the program's timers. 0 if it has none.
    Seconds longestTimer{};

    /// Null if that load was not measured.
    const LoadPoint* pointAt(int clients) const;
    /// The point at `peakClients`, or else the one with the highest throughput. Null until a command has been answered.
    const LoadPoint* peak() const;
    /// The fewest clients whose throughput counts as equal to the peak's. Unset without a peak.
    std::optional<int> knee() const;
    /// Whether more clients were seen to bring no more throughput, so that the peak is the most there is.
    bool reachedSaturation() const;
    /// How much of its CPU share the point's busiest node used.
    double utilisation(const LoadPoint& point) const;
};

/// Whether both had the same CPU share and the same faults on their links, both or neither had a launcher, both or
/// neither were compiled, and both were real or both simulated in one network.
bool areComparable(const Measurement& one, const Measurement& other);

/// A program and its rewrite, at one CPU share.
struct MeasuredPair {
    Measurement original;
    Measurement rewritten;

    /// Peak against peak. Unset until both have one, and where their CPU shares differ.
    std::optional<double> speedup() const;
};

/// Whole sentences on what makes a figure less than it seems. Show them wherever the figure is shown.
std::vector<std::string> caveats(const Measurement& measurement, std::string_view program = "the program");
std::vector<std::string> caveats(const MeasuredPair& pair);

/// "Each node has 5% of one core", or that nodes are not slowed.
std::string describeCpuShare(double cpuShare);
/// "leader[0], 98% busy".
std::string describeBusiestNode(const LoadPoint& point, const Measurement& measurement);
/// The same at the peak; empty without one.
std::string describeBusiestNode(const Measurement& measurement);
/// "host saturated, 3 unanswered"; empty if there is nothing to remark on.
std::string describeRemarks(const LoadPoint& point);
/// A sentence for each kill, restart and pause, and one on retries.
std::vector<std::string> describeFaults(const LoadPoint& point);
/// Three significant digits: "950", "12.3k", "1.25M".
std::string formatThroughput(double commandsPerSecond);
/// "0.042 ms", "12.5 ms", "1.20 s".
std::string formatLatency(double milliseconds);
/// "2.58×".
std::string formatSpeedup(double speedup);
/// "16,384".
std::string formatCount(std::uint64_t count);
/// "1 client", "16,384 clients".
std::string describeClients(int clients);

}  // namespace perdix
