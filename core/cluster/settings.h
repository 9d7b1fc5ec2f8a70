#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/cluster/clock.h"
#include "core/language/diagnostic.h"

namespace perdix {

inline constexpr double smallestCpuShare = 0.001;
inline constexpr int mostClients = 1 << 20;
inline constexpr int mostRepeats = 100;
inline constexpr Seconds longestRun = std::chrono::hours(24);
inline constexpr Seconds shortestUsualRetry{0.25};

/// How node processes are started.
struct LaunchSettings {
    /// The `perdix` command, which every node process runs.
    std::filesystem::path perdixBinary;
    /// Whether `.log` relations go to disk.
    bool writeLogs = true;
    /// Where to keep them, one file for each node. Without it they go to a scratch folder, and vanish with the run.
    std::optional<std::filesystem::path> logFolder;
};

/// A node that is to crash during each load.
struct Kill {
    /// `acceptor[1]`. The name of a partitioned instance stands for all its partitions.
    std::string node;
    /// From the start of the load, warm-up included.
    Seconds time{};
};

/// Reads `NODE@SECONDS`.
std::optional<Kill> parseKill(std::string_view text);

struct BenchmarkSettings {
    LaunchSettings launch;
    /// The numbers of closed-loop clients to measure. With none, the load rises until throughput stops rising.
    std::vector<int> clients;
    /// How long each point is measured, after its warm-up. A sweep takes longer where commands are slow.
    Seconds duration{1.5};
    Seconds warmup{0.5};
    /// The share of one core that each node gets. Without it a benchmark slows nothing, and a comparison takes
    /// `fittingCpuShare` of the larger program.
    std::optional<double> cpuShare;
    std::vector<Kill> kills;
    /// After a kill, a client sends its command again each time it has waited so long. Without it, that is twice the
    /// longest latency until then, and `shortestUsualRetry` at least.
    std::optional<Seconds> retryAfter;
    /// The warm-up and the window end early once they have had so many answers.
    std::optional<std::uint64_t> warmupCommands;
    std::optional<std::uint64_t> measuredCommands;
    /// How often each load is measured. A sweep measures its peak several times anyway.
    int repeats = 1;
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
