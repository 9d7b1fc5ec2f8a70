#pragma once

#include <string>

#include "core/simulate/trace.h"

namespace perdix::exchange {

/// A log that ShiViz opens as it is: its pattern, a blank line, and then two lines for each tick in which a node took
/// input or sent something. The first has the node and its vector clock, and the second what happened.
std::string toShiViz(const Trace& trace);

}  // namespace perdix::exchange
