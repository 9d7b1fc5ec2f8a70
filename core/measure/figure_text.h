// Figures as text. The released ones are declared in measurement.h.
#pragma once

#include <string>

namespace perdix::measure {

/// "98%", for 0.98.
std::string formatPercent(double fraction);

}  // namespace perdix::measure
