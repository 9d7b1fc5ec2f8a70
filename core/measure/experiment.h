// Every benchmark and comparison is one experiment: some programs, measured with the same settings.
//
// Glossary
//   trial     one load on one program, with new nodes
//   round     a trial for each program that needs one. Where the host has room, they run side by side
//   forecast  a program's curve in virtual time, at the experiment's CPU share
//
// Phases. Each looks only at what has been measured, so an experiment can go on from any point.
//   1. Forecast each curve, if the loads are to be found on real nodes.
//   2. Measure each load once. load/sweep.h chooses them, unless the settings do.
//   3. Settle on the load of each peak.
//   4. Repeat all loads, as often as the settings say.
//   5. Repeat the peaks, until every speedup has a narrow interval or the time is up.
#pragma once

#include "core/measure/benchmark.h"
#include "core/measure/experiment_input.h"

namespace perdix::measure {

/// Adds to the measurements, which are blank or from an earlier call with the same programs. That call's settings may
/// differ only in `repeats`, `peakRepeats` and `timeLimit`.
RunResult<std::vector<Measurement>> runExperiment(const std::vector<ProgramPtr>& programs,
                                                  const BenchmarkSettings& settings, std::vector<Measurement> soFar,
                                                  const BenchmarkObserver& observer, const std::stop_token& stop);

}  // namespace perdix::measure
