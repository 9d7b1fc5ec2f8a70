#include "core/optimize/profiling.h"

#include <algorithm>

#include "core/deploy/host_cores.h"

namespace perdix::optimize {
namespace {

constexpr int clientsOfTrial = 256;
constexpr Seconds lengthOfTrial{0.3};
constexpr Seconds lengthOfProfile{2};
/// The busiest node then has a few turns' worth of commands waiting, as it has at the peak.
constexpr Seconds workInFlight = std::chrono::milliseconds(16);
/// Slow enough for the load generator to keep up, and for caches to go cold between turns as they do in a comparison.
constexpr double largestShare = 0.1;

int saturatingClients(const Profile& trial) {
    Seconds most{};
    // System calls are left out, since a larger load spreads them over more commands.
    for (const NodeProfile& node : trial.nodes) most = std::max(most, node.cpu.total() - node.cpu.system);
    if (most <= Seconds()) return clientsOfTrial;
    constexpr double fewest = 16;
    constexpr double plenty = 32'768;
    return static_cast<int>(std::clamp(workInFlight / most * static_cast<double>(trial.commands), fewest, plenty));
}

}  // namespace

RunResult<std::optional<CostModel>> profile(const ProgramPtr& original, const LaunchSettings& launch,
                                            const std::stop_token& stop) {
    const double share = std::min(largestShare, fittingCpuShare(original->nodeCount(), deploy::usableCores()));
    BenchmarkSettings settings{.launch = launch,
                               .clients = {clientsOfTrial},
                               .duration = lengthOfTrial,
                               .warmup = lengthOfTrial,
                               .cpuShare = share};
    // The model's constants are those of loopback.
    settings.launch.hosts = {};
    // The model needs the time of each rule, which compiled handlers only estimate.
    settings.launch.compiled = false;
    RunResult<Measurement> run = benchmark(original, settings, {}, stop);
    // A program that is too slow for the trial may still answer in the longer run.
    if (run.status == RunStatus::Finished || run.status == RunStatus::Failed) {
        if (run.status == RunStatus::Finished) settings.clients = {saturatingClients(run.found.points.front().profile)};
        settings.duration = lengthOfProfile;
        settings.warmup = BenchmarkSettings().warmup;
        run = benchmark(original, settings, {}, stop);
    }
    if (run.status != RunStatus::Finished) return {run.status, std::nullopt, std::move(run.diagnostics)};
    Outcome<CostModel> model = CostModel::learn(original, run.found.points.front(), share, stop);
    if (stop.stop_requested()) return {RunStatus::Cancelled};
    std::ranges::move(model.diagnostics, std::back_inserter(run.diagnostics));
    return {model.value ? RunStatus::Finished : RunStatus::Failed, std::move(model.value), std::move(run.diagnostics)};
}

}  // namespace perdix::optimize
