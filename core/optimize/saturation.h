#pragma once

#include "core/measure/benchmark.h"

namespace perdix::optimize {

inline constexpr int clientsOfTrial = 256;

/// Finds a program's peak in virtual time with one or two loads, where a sweep would take ten. It needs to know about
/// how long the busiest node works on each command. The settings must be those of a simulated run.
RunResult<Measurement> saturate(const ProgramPtr& program, Seconds workOnCommand, BenchmarkSettings settings,
                                const std::stop_token& stop);

}  // namespace perdix::optimize
