// What `run` and `compare` share.
#pragma once

#include "app/cli/command.h"
#include "core/deploy/child_process.h"
#include "core/deploy/run_result.h"
#include "core/measure/settings.h"

namespace perdix::cli {

/// Where logs go, and when a node hangs.
void addLaunchOptions(CLI::App& command, LaunchSettings& settings);
void addCompiledFlag(CLI::App& command, bool& isCompiled);
/// `--simulated` and `--network`. It returns the first.
CLI::Option* addSimulationOptions(CLI::App& command, BenchmarkSettings& settings);
/// `--launcher`, and what goes with it.
void addHostOptions(CLI::App& command, HostSettings& hosts);
CLI::Option* addTimelineFlag(CLI::App& command, bool& timeline);
/// The options of a load and its faults, which it returns. The text says what the CPU share is without that option.
std::vector<CLI::Option*> addLoadOptions(CLI::App& command, BenchmarkSettings& settings, const std::string& usualShare);
CLI::Option* addSecondsOption(CLI::App& command, const std::string& name, const std::string& help,
                              std::function<void(Seconds)> set);

/// Prints the run's errors and warnings.
ExitStatus conclude(RunStatus status, const Diagnostics& diagnostics);

}  // namespace perdix::cli
