// Measure this machine's unit costs. Together they take about a second, and start no process.
#pragma once

#include "core/simulate/virtual_time/work.h"

namespace perdix::measure {

/// Those of the engine and the driver. It times small programs that each do much of one kind of work, and solves for
/// the costs.
void measureNodeCosts(simulate::UnitCosts& costs);
/// Those of the system, on loopback connections and in the folder for logs. Throws Failure and std::system_error.
void measureSystemCosts(simulate::UnitCosts& costs);

}  // namespace perdix::measure
