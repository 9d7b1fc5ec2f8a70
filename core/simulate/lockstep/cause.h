#pragma once

#include "core/simulate/lockstep/run.h"

namespace perdix::simulate::lockstep {

/// Why the faulty run ends without a goal: a chain of clauses that leads from the goal back to one of the faults. Each
/// clause names a difference from the run without faults, and is a cause of the one before it. Neither run may have
/// failed.
std::vector<std::string> whyGoalIsMissing(const Rounds& rounds, const Run& faultless, const Run& faulty,
                                          const Fact& goal);

}  // namespace perdix::simulate::lockstep
