#include "core/measure/trial.h"

#include <future>
#include <latch>

#include "core/deploy/run_errors.h"
#include "core/measure/load/fault_targets.h"
#include "core/measure/load/real_testbed.h"
#include "core/measure/load/virtual_testbed.h"

namespace perdix::measure {
namespace {

std::unique_ptr<Testbed> startNodes(const Trial& trial, const BenchmarkSettings& settings, const std::stop_token& stop,
                                    Diagnostics& warnings) {
    const deploy::ShippedProgram& shipped = trial.subject.shipped;
    std::vector<double> losses = lossByChannel(settings.losses, shipped.executable());
    if (settings.simulated) {
        simulate::VirtualClusterOptions options{.costs = *settings.unitCosts,
                                                .network = *settings.simulated,
                                                .cpuShare = trial.cpuShare,
                                                .linkDelay = settings.linkDelay,
                                                .writesLogs = settings.launch.writeLogs,
                                                .losses = std::move(losses),
                                                .hasRestarts = !settings.restarts.empty()};
        return std::make_unique<VirtualTestbed>(shipped, std::move(options), stop, warnings);
    }
    deploy::ClusterOptions options{.launch = settings.launch,
                                   .cpuShare = trial.cpuShare,
                                   .linkDelay = settings.linkDelay,
                                   .losses = std::move(losses),
                                   .stop = stop,
                                   .hasRestarts = !settings.restarts.empty(),
                                   .module = trial.subject.module};
    return std::make_unique<RealTestbed>(shipped, std::move(options), warnings);
}

TrialResult runTrial(const Trial& trial, LoadGenerator::Watcher watcher, const BenchmarkSettings& settings,
                     std::latch& allReady, const std::stop_token& stop, Diagnostics& warnings) {
    const Instant launch = Clock::now();
    std::unique_ptr<Testbed> testbed;
    try {
        testbed = startNodes(trial, settings, stop, warnings);
    } catch (...) {
        allReady.count_down();
        throw;
    }
    const Seconds startTime = Clock::now() - launch;
    allReady.arrive_and_wait();
    LoadGenerator generator(trial.subject.shipped.executable(), *testbed, settings, trial.load, std::move(watcher));
    TrialResult result{generator.measure(), generator.firstStray()};
    // A simulated run is the same every time.
    if (!settings.simulated) result.point.startSeconds = startTime.count();
    return result;
}

}  // namespace

std::vector<TrialResult> runSideBySide(std::span<const Trial> trials, const BenchmarkSettings& settings,
                                       const std::stop_token& stop, Diagnostics& warnings) {
    std::latch allReady(std::ssize(trials));
    std::vector<Diagnostics> warningsOfEach(trials.size());
    std::vector<std::future<TrialResult>> futures;
    futures.reserve(trials.size());
    for (std::size_t index = 0; index < trials.size(); ++index) {
        const bool isLast = index + 1 == trials.size();
        try {
            futures.push_back(std::async(isLast ? std::launch::deferred : std::launch::async, [&, index, isLast] {
                return runTrial(trials[index], isLast ? trials[index].watcher : nullptr, settings, allReady, stop,
                                warningsOfEach[index]);
            }));
        } catch (const std::system_error&) {
            allReady.count_down(std::ssize(trials) - std::ssize(futures));
            throw;
        }
    }
    // This runs the last one, for which the others wait.
    futures.back().wait();
    for (const std::future<TrialResult>& future : futures) future.wait();
    for (Diagnostics& ofOne : warningsOfEach) {
        for (Diagnostic& warning : ofOne) deploy::warnOnce(warnings, std::move(warning));
    }
    std::vector<TrialResult> results;
    results.reserve(futures.size());
    for (std::future<TrialResult>& future : futures) results.push_back(future.get());
    return results;
}

}  // namespace perdix::measure
