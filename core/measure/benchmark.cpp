#include "core/measure/benchmark.h"

#include "core/measure/experiment.h"

namespace perdix {

RunResult<std::vector<Measurement>> compareAll(const std::vector<ProgramPtr>& programs,
                                               const BenchmarkSettings& settings, const BenchmarkObserver& observer,
                                               const std::stop_token& stop) {
    return measure::runExperiment(programs, settings, measure::blankMeasurements(programs, settings), observer, stop);
}

RunResult<Measurement> benchmark(const ProgramPtr& program, const BenchmarkSettings& settings,
                                 const BenchmarkObserver& observer, const std::stop_token& stop) {
    auto [status, found, diagnostics] = compareAll({program}, settings, observer, stop);
    return {status, std::move(found.front()), std::move(diagnostics)};
}

RunResult<MeasuredPair> compare(const ProgramPtr& original, const ProgramPtr& rewritten,
                                const BenchmarkSettings& settings, const BenchmarkObserver& observer,
                                const std::stop_token& stop) {
    auto [status, found, diagnostics] = compareAll({original, rewritten}, settings, observer, stop);
    return {status, {std::move(found.front()), std::move(found.back())}, std::move(diagnostics)};
}

}  // namespace perdix
