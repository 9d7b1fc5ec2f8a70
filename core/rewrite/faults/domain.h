// What a step says of the fault domain that it spreads over more nodes.
#pragma once

#include "core/analysis/analyses.h"
#include "core/rewrite/judgement.h"

namespace perdix::rewrite {

/// For a step that holds: adds the assumption that there is no restart, if the step needs it. `after` is the folded
/// result, whose partitioned components may have new keys. It may be null if there are none.
void judgeRestarts(const Analyses& before, const ProgramPtr& after, Judgement& judgement);

/// The folded result of the step, with the lines that make its links reliable, and that allow or forbid a restart.
ProgramPtr withDomainClauses(const Analyses& before, const Judgement& judgement, const ProgramPtr& after);

}  // namespace perdix::rewrite
