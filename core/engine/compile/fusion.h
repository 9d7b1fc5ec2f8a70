// Most aggregates are only tested, as in `done(id) :- tally(id, n), quorum(n)`. If nothing else reads `tally`, its rule
// can make the test as each group changes, and its facts need no table.
#pragma once

#include <map>

#include "core/analysis/usage.h"

namespace perdix::engine {

/// For each rule that can take over an aggregate's rule in this way, that rule. Both are positions in the component.
std::map<std::size_t, std::size_t> fusedAggregates(const CheckedProgram& program, const ComponentUsage& usage);

}  // namespace perdix::engine
