#include "core/optimize/saturation.h"

#include <algorithm>

#include "core/runtime/node/tick_budget.h"

namespace perdix::optimize {

RunResult<Measurement> saturate(const ProgramPtr& program, Seconds workOnCommand, BenchmarkSettings settings,
                                const std::stop_token& stop) {
    // The busiest node then has a few turns' worth of commands waiting, as it has at the peak.
    constexpr Seconds workInFlight = 3 * runtime::TickBudget::longTick;
    constexpr int fewestClients = 16;
    // Programs that only wait all end at this load, and so are compared at one.
    constexpr int plentyOfClients = 1 << 16;
    constexpr int climbFactor = 4;
    // In commands. With fewer, it would matter which keys happen to be drawn.
    constexpr std::uint64_t shortestWindow = 1000;
    constexpr std::uint64_t roundTrips = 4;

    RunResult<Measurement> best;
    auto clients = static_cast<int>(std::clamp<double>(workInFlight / workOnCommand, fewestClients, plentyOfClients));
    for (;; clients = std::min(climbFactor * clients, plentyOfClients)) {
        settings.clients = {clients};
        settings.measuredCommands = std::max(shortestWindow, roundTrips * clients);
        RunResult<Measurement> run = benchmark(program, settings, {}, stop);
        const LoadPoint* before = best.found.peak();
        // A program that batches may answer nothing until it has a few hundred commands.
        if (run.status == RunStatus::Failed && !before && clients < clientsOfTrial) continue;
        if (run.status != RunStatus::Finished) return before && run.status == RunStatus::Failed ? best : run;
        if (before && run.found.peak()->throughput <= before->throughput * (1 + throughputNoise)) return best;
        best = std::move(run);
        if (best.found.utilisation(*best.found.peak()) >= fullyBusy || clients == plentyOfClients) return best;
    }
}

}  // namespace perdix::optimize
