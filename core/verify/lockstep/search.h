// Decides whether any faults within the bounds break a goal of a program in rounds.
#pragma once

#include <chrono>

#include "core/simulate/lockstep/run.h"

namespace perdix::verification::lockstep {

struct Counterexample {
    /// It has a failure, or else it breaks goals.
    simulate::lockstep::Run run;
    std::vector<Fact> brokenGoals;
    /// For the first of them, as `whyGoalIsMissing` gives it.
    std::vector<std::string> causes;
    /// Whether it is proved that no run with fewer faults has such a flaw.
    bool hasFewestFaults = false;
};

/// With neither a counterexample nor a doubt, the program has no flaw within the bounds.
struct Findings {
    /// Unset if even this did not end.
    std::optional<simulate::lockstep::Run> faultless;
    std::optional<Counterexample> counterexample;
    /// Why there is no verdict.
    std::optional<Diagnostic> doubt;
    /// Without a flaw: the goals that are in `pre` in no run, so that nothing could have broken them.
    std::vector<Fact> idleGoals;
    /// How many facts some run may have, counted once for each time.
    std::size_t possibleFacts = 0;
};

Findings search(const simulate::lockstep::Rounds& rounds, const simulate::lockstep::Bounds& bounds,
                std::chrono::duration<double> maxTime);

}  // namespace perdix::verification::lockstep
