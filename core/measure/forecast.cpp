#include "core/measure/forecast.h"

#include <thread>

#include "core/deploy/run_errors.h"
#include "core/measure/stoppable_sleep.h"
#include "core/simulate/virtual_time/network.h"

namespace perdix::measure {

std::vector<Forecast> forecastsOf(const std::vector<ProgramPtr>& programs, const BenchmarkSettings& settings,
                                  double cpuShare, const std::function<void(const BenchmarkProgress&)>& onProgress,
                                  const std::stop_token& stop) {
    constexpr std::chrono::seconds longestForEachProgram{6};
    const BenchmarkSettings simulated{.launch = {.writeLogs = settings.launch.writeLogs},
                                      .duration = settings.duration,
                                      .warmup = settings.warmup,
                                      .cpuShare = cpuShare,
                                      .linkDelay = settings.linkDelay,
                                      .simulated = std::make_shared<const simulate::Network>(),
                                      .unitCosts = settings.unitCosts};
    std::stop_source enough;
    const std::stop_callback passOn(stop, [&enough] { enough.request_stop(); });
    const std::jthread alarm([&](const std::stop_token& done) {
        sleepUntil(std::chrono::steady_clock::now() + longestForEachProgram * std::ssize(programs), done);
        enough.request_stop();
    });
    const auto [status, found, diagnostics] = compareAll(programs, simulated, {onProgress}, enough.get_token());
    if (stop.stop_requested()) throw deploy::RunCancelled();

    std::vector<Forecast> forecasts(found.size());
    for (std::size_t program = 0; program < found.size(); ++program) {
        if (status != RunStatus::Finished && !found[program].reachedSaturation()) continue;
        for (const LoadPoint& point : found[program].points) {
            ForecastPoint& brief =
                forecasts[program].emplace_back(ForecastPoint{point.clients, point.throughput, point.p50Ms});
            for (const NodeLoad& node : point.nodes) brief.cores += node.cpu;
        }
    }
    return forecasts;
}

}  // namespace perdix::measure
