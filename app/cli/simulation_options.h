// The options of the commands that play the scenario.
#pragma once

#include "app/cli/command.h"
#include "core/simulate/random_schedule.h"

namespace perdix::cli {

struct ScheduleOptions {
    SimulationOptions simulation;
    simulate::PlayOptions play;
    /// Replays this file instead of a seeded schedule.
    std::string file;
};

/// `--seed`, `--any-tick`, `--drops`, `--crashes` and `--restarts`.
void addNetworkOptions(CLI::App& command, SimulationOptions& simulation, FaultBounds& faults);
/// `--timer-firings 2,beat=1`.
void addTimerFiringsOption(CLI::App& command, int& firings, std::map<std::string, int>& firingsByTimer);
/// The network options, with `--ticks` and `--schedule`.
void addScheduleOptions(CLI::App& command, ScheduleOptions& options);

struct Played {
    simulate::Simulation simulation;
    /// The ticks did not run out, or a schedule that was replayed left nothing to send or deliver.
    bool finished = true;
};

/// Prints warnings, and throws CommandFailure.
Played play(const ProgramPtr& program, const ScheduleOptions& options);

}  // namespace perdix::cli
