#pragma once

#include "core/measure/benchmark.h"

namespace perdix::measure {

using Forecast = std::vector<ForecastPoint>;

/// Sweeps the programs in virtual time, as the settings would on real nodes, but without faults. It takes a few seconds
/// at most. A forecast that fails or is cut short is left empty: the real run will say what is wrong. Throws
/// RunCancelled.
std::vector<Forecast> forecastsOf(const std::vector<ProgramPtr>& programs, const BenchmarkSettings& settings,
                                  double cpuShare, const std::function<void(const BenchmarkProgress&)>& onProgress,
                                  const std::stop_token& stop);

}  // namespace perdix::measure
