#include "core/optimize/profiling.h"

#include <algorithm>

#include "core/deploy/run_errors.h"
#include "core/measure/calibration/host_costs.h"
#include "core/optimize/saturation.h"
#include "core/simulate/virtual_time/network.h"

namespace perdix::optimize {
namespace {

/// System calls are left out, since a larger load spreads them over more commands.
Seconds mostWorkOnCommand(const Profile& trial) {
    Seconds most = std::chrono::nanoseconds(1);
    for (const NodeProfile& node : trial.nodes) most = std::max(most, node.cpu.total() - node.cpu.system);
    return most / static_cast<double>(trial.commands);
}

}  // namespace

RunResult<std::optional<CostModel>> profile(const ProgramPtr& original, const LaunchSettings& launch,
                                            const std::stop_token& stop) {
    RunResult<std::optional<CostModel>> result;
    deploy::runGuarded(result, [&] {
        const BenchmarkSettings settings{.launch = {.writeLogs = launch.writeLogs},
                                         .clients = {clientsOfTrial},
                                         .simulated = std::make_shared<const simulate::Network>(),
                                         .unitCosts = std::make_shared<const simulate::UnitCosts>(
                                             measure::costsOfThisHost([] {}, result.diagnostics))};
        RunResult<Measurement> run = benchmark(original, settings, {}, stop);
        if (run.status == RunStatus::Finished)
            run = saturate(original, mostWorkOnCommand(run.found.peak()->profile), settings, stop);
        std::ranges::move(run.diagnostics, std::back_inserter(result.diagnostics));
        result.status = run.status;
        if (run.status != RunStatus::Finished) return;

        Outcome<CostModel> model = CostModel::learn(original, *run.found.peak(), settings, stop);
        if (stop.stop_requested()) throw deploy::RunCancelled();
        std::ranges::move(model.diagnostics, std::back_inserter(result.diagnostics));
        result.found = std::move(model.value);
        if (!result.found) result.status = RunStatus::Failed;
    });
    return result;
}

}  // namespace perdix::optimize
