#pragma once

#include <chrono>
#include <filesystem>
#include <optional>
#include <vector>

#include "core/language/diagnostic.h"

namespace perdix {

using Seconds = std::chrono::duration<double>;

inline constexpr double smallestCpuShare = 0.001;
inline constexpr int mostClients = 1 << 20;

/// How node processes are started.
struct LaunchSettings {
    /// The `perdix` command, which every node process runs.
    std::filesystem::path perdixBinary;
    /// Whether `.log` relations go to disk.
    bool writeLogs = true;
};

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
};

/// The values that are out of range.
Diagnostics checkSettings(const BenchmarkSettings& settings);

/// A round share at which so many busy nodes and the load generator fit on so many cores.
double fittingCpuShare(int nodes, double cores);

}  // namespace perdix
