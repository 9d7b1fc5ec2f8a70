#pragma once

#include <stop_token>

#include "core/language/checked_program.h"
#include "core/language/diagnostic.h"

namespace perdix::teaching {

/// The peak throughput of the program's workload in virtual time, as the Performance pane simulates it. It takes
/// seconds.
Outcome<double> simulatedPeak(const ProgramPtr& program, const std::stop_token& stop);

}  // namespace perdix::teaching
