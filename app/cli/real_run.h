// What `run` and `compare` share.
#pragma once

#include <filesystem>

#include "app/cli/command.h"
#include "core/cluster/run_result.h"
#include "core/cluster/settings.h"

namespace perdix::cli {

/// The file that this process runs. Nodes run it too, and the helper programs lie beside it.
std::filesystem::path ownBinary();

/// `--no-log` and `--log-folder`.
void addLaunchOptions(CLI::App& command, LaunchSettings& settings);
/// `--clients`, `--warmup`, `--cpu-share`, `--kill` and `--retry-after`, which it returns. The text says what the share
/// is without that option.
std::vector<CLI::Option*> addLoadOptions(CLI::App& command, BenchmarkSettings& settings, const std::string& usualShare);
CLI::Option* addSecondsOption(CLI::App& command, const std::string& name, const std::string& help,
                              std::function<void(Seconds)> set);

/// Prints the run's errors and warnings.
ExitStatus conclude(RunStatus status, const Diagnostics& diagnostics);

}  // namespace perdix::cli
