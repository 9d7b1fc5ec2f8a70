#pragma once

#include "core/measure/benchmark.h"
#include "core/optimize/cost_model.h"

namespace perdix::optimize {

/// Runs the program on real processes for a few seconds, under a load that keeps its busiest node busy, and learns from
/// that. It blocks, and has a model exactly if it finishes.
RunResult<std::optional<CostModel>> profile(const ProgramPtr& original, const LaunchSettings& launch,
                                            const std::stop_token& stop = {});

}  // namespace perdix::optimize
