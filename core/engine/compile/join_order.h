#pragma once

#include <set>

#include "core/engine/compile/goals.h"

namespace perdix::engine {

struct OrderOptions {
    /// Reads every relation before it calculates; see RulePlan.
    bool careful = false;
    /// Of the goals that can have several answers, this one comes first.
    const Goal* delta = nullptr;
};

/// Orders goals into instructions, greedily: tests as soon as they can run, and then the read that promises fewest
/// rows. `bound` has the slots that are known before, and gains those that the goals bind.
Instructions orderGoals(const std::vector<Goal>& goals, std::set<Slot>& bound, TableCatalogue& catalogue,
                        OrderOptions options);

bool isCryptographic(BuiltIn builtIn);

}  // namespace perdix::engine
