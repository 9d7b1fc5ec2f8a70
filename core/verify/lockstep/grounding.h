#pragma once

#include "core/simulate/lockstep/rounds.h"
#include "core/verify/lockstep/fault_inputs.h"

namespace perdix::verification::lockstep {

using simulate::lockstep::Rounds;
using simulate::lockstep::TimedFact;

/// All runs at once: for each fact and time, a signal that says under which faults the fact holds then. The signals are
/// exact for every run in which no calculation fails.
struct Grounding {
    /// A fact that has no entry holds in no run.
    std::map<TimedFact, Signal> facts;
    /// By clause, signals of which one holds in each run in which the rule fails. One may hold in other runs too.
    std::map<std::size_t, std::vector<Signal>> failures;

    Signal signalOf(const TimedFact& fact) const;
};

/// Throws LimitFailure.
Grounding ground(const Rounds& rounds, Circuit& circuit, FaultInputs& faults);

}  // namespace perdix::verification::lockstep
