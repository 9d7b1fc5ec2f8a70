#pragma once

#include "core/measure/benchmark.h"

namespace perdix::measure {

/// Measures the programs, one trial at a time. A trial is one load on one program. Repeats alternate between the
/// programs, so that a slow spell of the host hits all alike.
///
/// The result must have a measurement for each program, with its CPU share, and gets each point as it comes. Throws
/// what deploy/run_errors.h describes.
void runTrials(const std::vector<ProgramPtr>& programs, const BenchmarkSettings& settings,
               const BenchmarkObserver& observer, const std::stop_token& stop,
               RunResult<std::vector<Measurement>>& result);

}  // namespace perdix::measure
