#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "core/deploy/launch_settings.h"
#include "core/language/diagnostic.h"
#include "core/measure/faults.h"
#include "core/runtime/clock.h"

namespace perdix::simulate {
struct Network;
struct UnitCosts;
}  // namespace perdix::simulate

namespace perdix {

inline constexpr double smallestCpuShare = 0.001;
/// On a host that is fuller than this, nodes wake late and wait for each other.
inline constexpr double usableShareOfHost = 0.75;
inline constexpr int mostClients = 1 << 20;
inline constexpr int mostRepeats = 100;
inline constexpr Seconds longestRun = std::chrono::hours(24);
inline constexpr Seconds shortestUsualRetry{0.25};

struct BenchmarkSettings {
    LaunchSettings launch;
    /// The numbers of closed-loop clients to measure. With none, the load rises until throughput stops rising.
    std::vector<int> clients;
    /// How long each point is measured, after its warm-up. A sweep takes longer where commands are slow.
    Seconds duration{1.5};
    Seconds warmup{0.5};
    /// The share of one core that each node gets. Without it nothing is slowed, except that a comparison on this
    /// machine takes a share at which its programs fit.
    std::optional<double> cpuShare;
    std::vector<Kill> kills;
    /// A client sends its command again each time it has waited so long. Without it, clients retry only once a fault
    /// has begun, after twice the longest latency until then, and `shortestUsualRetry` at least.
    std::optional<Seconds> retryAfter;
    /// The warm-up and the window end early once they have had so many answers.
    std::optional<std::uint64_t> warmupCommands;
    std::optional<std::uint64_t> measuredCommands;
    /// How often each load is measured. A sweep measures its peak several times anyway.
    int repeats = 1;
    std::vector<NodePause> pauses;
    std::vector<ChannelLoss> losses;
    /// Added to each message between two processes, the client's too.
    Seconds linkDelay{};
    std::vector<NodeRestart> restarts;
    /// If set, the nodes run in virtual time, in this network, and no process is started. They then have a whole core
    /// unless `cpuShare` is set, and a load without faults ends as soon as it has had enough answers.
    std::shared_ptr<const simulate::Network> simulated{};
    /// For virtual time. Without them, it takes those of this machine.
    std::shared_ptr<const simulate::UnitCosts> unitCosts{};
    /// How often each peak is measured. Without it, a sweep repeats the peaks until every speedup has a narrow
    /// interval, and a comparison of given loads without faults measures them three times.
    std::optional<int> peakRepeats{};
    /// A sweep begins no repeat of its peaks that would end later than this, once it has three.
    Seconds timeLimit{70};
    /// A simulated load then lasts its whole `warmup` and `duration`, however many answers it has had.
    bool playsWholeTime = false;

    /// Whether a command may be lost, so that clients retry.
    bool hasFaults() const { return !kills.empty() || !restarts.empty() || !pauses.empty() || !losses.empty(); }
};

struct ScenarioSettings {
    LaunchSettings launch;
    /// The scenario ends then, if it has not gone quiet before.
    Seconds timeLimit{5};
};

/// The values that are out of range.
Diagnostics checkSettings(const BenchmarkSettings& settings);
Diagnostics checkSettings(const ScenarioSettings& settings);

/// A round share at which so many busy nodes and the load generator fit on so many cores.
double fittingCpuShare(int nodes, double cores);

}  // namespace perdix
