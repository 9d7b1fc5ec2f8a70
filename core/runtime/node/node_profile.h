#pragma once

#include "core/runtime/driver/node_driver.h"
#include "core/runtime/net/traffic.h"
#include "core/runtime/profile.h"

namespace perdix::runtime {

/// What the driver and the links have counted in a window. The split of the CPU time and the log are left out.
NodeProfile countedProfile(const Executable& executable, NodeId node, const DriverCounters& before,
                           const DriverCounters& after, TrafficCount received, TrafficCount sent);

}  // namespace perdix::runtime
