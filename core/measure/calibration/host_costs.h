#pragma once

#include <functional>

#include "core/language/diagnostic.h"
#include "core/simulate/virtual_time/work.h"

namespace perdix::measure {

/// Of the processor's model and the runtime's code. Costs and throughputs hold only while it stays the same.
std::string fingerprintOfHost();

/// This machine's unit costs. They are measured once and then kept in the user's cache, so that simulated runs repeat
/// exactly. If they cannot be kept, it adds a warning. Throws Failure and std::system_error.
simulate::UnitCosts costsOfThisHost(const std::function<void()>& onMeasuring, Diagnostics& warnings);

}  // namespace perdix::measure
