// Counterexamples for the two ways in which a run of the other program can differ from all runs of the original.
#pragma once

#include "core/verify/concrete_run.h"
#include "core/verify/matching_runs.h"

namespace perdix::verification {

/// The sets of outputs with which runs finish.
using Outcomes = std::set<std::set<Fact>>;

/// The shortest beginning of the history that the original has not. There must be one.
std::span<const ClientStep> unmatchedStartOf(const std::vector<ClientStep>& history, MatchingRuns& original);
/// The original cannot match so many steps of the run's history.
Counterexample newHistoryIn(const ConcreteRun& run, std::size_t length);

std::set<Fact> finalOutputsOf(const ConcreteRun& run);
/// Without those that another exceeds, if the program has timers. Further firings might go on from those.
Outcomes surelyFinal(Outcomes outcomes, const TickMemo& program);
/// The run finishes with none of the known outcomes.
Counterexample newOutcomeIn(const ConcreteRun& run, const Outcomes& known);

}  // namespace perdix::verification
