// Which loads an experiment measures, and for how long. All of it follows from what has been measured so far.
#pragma once

#include <optional>

#include "core/measure/load/load.h"
#include "core/measure/measurement.h"
#include "core/measure/settings.h"

namespace perdix::measure {

/// The next number of clients in a sweep to saturation, or nothing once it is over.
///
/// With a forecast, it takes a few loads up to that at which it expects the peak, and then doubles the load for as long
/// as that clearly helps. Without one, the load climbs by fours until throughput stops rising, and then half and twice
/// the load of the knee are tried.
std::optional<int> nextLoad(const Measurement& soFar);
/// About how many loads that sweep has in all.
std::size_t usualSweepLength(const Measurement& soFar);

/// The load whose repeats are to count as the peak. One trial is noisy, so the forecast's load stands unless another
/// load was clearly better. The measurement must have a peak.
int chooseLoadOfPeak(const Measurement& measured);

/// Virtual time has no noise to average out, so there a load without faults ends after a few answers for each client,
/// or after more where those are cheap to play.
Load loadOf(int clients, const Measurement& soFar, const BenchmarkSettings& settings);

/// The cores that its nodes and its clients are expected to keep busy, at the most. Unset without a forecast.
std::optional<double> coresNeededBy(const Measurement& measurement);

}  // namespace perdix::measure
