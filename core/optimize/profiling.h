#pragma once

#include "core/measure/benchmark.h"
#include "core/optimize/cost_model.h"

namespace perdix::optimize {

/// Plays the program in virtual time, under a load that keeps its busiest node busy, and learns from that. Of the
/// settings it takes only whether logs are written. It blocks, and has a model exactly if it finishes.
RunResult<std::optional<CostModel>> profile(const ProgramPtr& original, const LaunchSettings& launch,
                                            const std::stop_token& stop = {});

}  // namespace perdix::optimize
