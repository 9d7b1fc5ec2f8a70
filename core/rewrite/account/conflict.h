// Picks, from all the objections to a step, the few from which the others follow.
#pragma once

#include "core/analysis/analyses.h"
#include "core/rewrite/judgement.h"

namespace perdix::rewrite {

struct Conflict {
    Condition condition = Condition::NoTickClock;
    /// Each is enough to refuse the step. There are none if no rule is to blame.
    std::vector<Blocker> blockers;
    /// Each blocker is one value for the whole node, on which its own next value depends.
    bool isSerial = false;
};

/// The judgement must be a refusal.
Conflict smallestConflict(const Analyses& analyses, const Judgement& judgement);

}  // namespace perdix::rewrite
