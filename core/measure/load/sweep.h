#pragma once

#include <optional>

#include "core/measure/measurement.h"
#include "core/measure/settings.h"

namespace perdix::measure {

/// About how many points a sweep takes.
inline constexpr int usualSweepLength = 10;

/// The next number of clients in a sweep to saturation, or nothing once it is over. The load climbs by fours until
/// throughput stops rising, and then half and twice the load of the knee are tried.
std::optional<int> nextLoad(const Measurement& soFar);

/// The settings for the next load. Virtual time has no noise to average out, so there a load without faults ends after
/// a few answers for each client, or after more where those are cheap to play.
BenchmarkSettings withWindowsFor(int clients, const Measurement& soFar, BenchmarkSettings settings);

/// The highest of many noisy points is too high. So a sweep's peak is measured so many times, and its median counts.
inline constexpr std::size_t repeatsOfPeak = 5;
/// Another load may then be the peak. After so many, what is left is seldom far above the rest.
inline constexpr int mostPeaksRepeated = 2;

/// The position of the peak among the points, unless it has been measured often enough, or is simulated.
std::optional<std::size_t> unconfirmedPeak(const Measurement& soFar);

}  // namespace perdix::measure
