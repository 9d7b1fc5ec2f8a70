// Plays the rounds with given faults, and judges the run by its assertions.
#pragma once

#include "core/simulate/lockstep/rounds.h"

namespace perdix::simulate::lockstep {

struct Run {
    Faults faults;
    History history;
    /// The messages that the faults have cost.
    std::map<Link, std::set<Fact>> lost;
    /// For each rule that sends from or to something that is no node, a warning. Such a message never arrives.
    std::map<std::size_t, Diagnostic> strays;
    /// A calculation that failed. The run ends there, so its history is not complete.
    std::optional<Diagnostic> failure;
};

/// Throws LimitFailure.
Run play(const Rounds& rounds, Faults faults);

/// The facts of one relation at the end of the run.
std::vector<Fact> finalFacts(const Run& run, std::string_view relation);
/// The facts of `post` at the end of the run without faults.
inline std::vector<Fact> goalsOf(const Run& faultless) {
    return finalFacts(faultless, language::postName);
}
/// The fact of `pre` that has the goal's values.
Fact preconditionOf(Fact goal);
/// The goals that are in `pre` and not in `post` at the end of the run.
std::vector<Fact> brokenGoals(const Run& run, std::vector<Fact> goals);

/// A clause for each fault, in the order of time, with the messages that it costs.
std::vector<std::string> describeFaults(const Run& run);

}  // namespace perdix::simulate::lockstep
