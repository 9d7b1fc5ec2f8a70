#pragma once

#include <set>

#include "core/engine/executable.h"
#include "core/exchange/promela/bounds.h"

namespace perdix::exchange::promela {

/// What some simulated runs have come to. It only guides where a model is cut off, and no verdict rests on it.
struct Sample {
    /// Each fact with the node that has had it, or that it was sent to.
    std::set<std::pair<NodeId, Fact>> facts;
    /// The sets in those facts, and the contents of bundles.
    std::set<Value> sets;
};

/// Plays random schedules that keep to the bounds. The same program always gives the same sample.
Sample sampleRuns(const ProgramPtr& program, const Bounds& bounds);

}  // namespace perdix::exchange::promela
