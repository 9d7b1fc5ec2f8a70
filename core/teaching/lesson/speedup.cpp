#include "core/teaching/lesson/speedup.h"

#include "core/measure/benchmark.h"
#include "core/simulate/virtual_time/network.h"

namespace perdix::teaching {

Outcome<double> simulatedPeak(const ProgramPtr& program, const std::stop_token& stop) {
    RunResult<Measurement> result =
        benchmark(program, {.simulated = std::make_shared<const simulate::Network>()}, {}, stop);
    if (result.status == RunStatus::Finished && result.found.peak()) return {result.found.peak()->throughput, {}};
    std::erase_if(result.diagnostics, [](const Diagnostic& one) { return one.severity != Severity::Error; });
    if (result.diagnostics.empty()) addError(result.diagnostics, {}, "the simulation ended before it found a peak");
    return {std::nullopt, std::move(result.diagnostics)};
}

}  // namespace perdix::teaching
