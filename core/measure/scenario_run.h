#pragma once

#include <set>
#include <stop_token>

#include "core/deploy/run_result.h"
#include "core/language/checked_program.h"
#include "core/measure/settings.h"
#include "core/simulate/run_properties.h"

namespace perdix::measure {

struct ScenarioOutcome {
    /// What the clients received.
    std::set<Fact> outputs;
    /// Only repeats were left in flight, as opposed to the time being up.
    bool wentQuiet = false;
    /// The inputs that still waited for the outputs after their `after`, with `_` for what those would have bound.
    std::set<std::string> unsent;
    /// They refer to the program that was played. All are undecided if the run failed or was cancelled.
    std::vector<simulate::RunVerdict> properties;
};

/// Plays the program's `.send` lines on real processes, and judges its properties on that run. It blocks, and may
/// be called from any thread.
RunResult<ScenarioOutcome> runScenario(const ProgramPtr& program, const ScenarioSettings& settings,
                                       const std::stop_token& stop = {});

}  // namespace perdix::measure
