// Benchmarks as a terminal shows them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/measure/measurement.h"

namespace perdix::cli {

/// A heading, a row for each point by rising load, what followed any faults, and the peak. Empty without points.
std::string tabulate(std::string_view heading, const Measurement& measurement);
/// A bar for each step of time of the peak's load, or of the last without a peak.
std::string drawTimeline(const Measurement& measurement);
/// What the nodes were like, and a line for each caveat.
std::string footnotes(const Measurement& measurement, const std::vector<std::string>& caveats);

}  // namespace perdix::cli
