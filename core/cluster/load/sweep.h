#pragma once

#include <optional>

#include "core/cluster/measurement.h"

namespace perdix {

/// About how many points a sweep takes.
inline constexpr int usualSweepLength = 10;

/// The next number of clients in a sweep to saturation, or nothing once it is over. The load climbs by fours until
/// throughput stops rising, and then half and twice the load of the knee are tried.
std::optional<int> nextLoad(const Measurement& soFar);

}  // namespace perdix
