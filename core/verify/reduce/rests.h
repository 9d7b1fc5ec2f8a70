// The states in which a run is *at rest*: the client has sent all that it can, and nothing keeps the run going.
//
// If the space has no cycle, every run comes to rest. So these states are all that need be looked at, to know with
// which outputs a run can finish, or how it can calm down.
#pragma once

#include "core/verify/reduce/reduced_space.h"

namespace perdix::verification {

class Rests {
public:
    using Test = std::function<bool(const State&)>;

    explicit Rests(ReducedSpace& space) : space_(space) {}

    /// Whether the state stands for one at rest that passes the test. The test sees no parcel that waits for a node.
    bool anyIn(StateId id, const Test& test);
    /// To such a state.
    std::vector<Move> movesTo(StateId id, const Test& test);

private:
    ReducedSpace& space_;
    absl::node_hash_map<RegionId, std::vector<ConfigurationId>> resting_;
};

/// The space must be fully expanded.
bool hasCycle(const StateGraph& space);

/// Those that are at rest, one for each local state.
std::vector<ConfigurationId> restingAmong(const std::vector<ConfigurationId>& configurations, const NodeGraph& nodes);
/// A configuration for each node, whose local states pass the test.
std::optional<std::vector<ConfigurationId>> findCombination(const std::vector<std::vector<ConfigurationId>>& choices,
                                                            const State& shared, const NodeGraph& nodes,
                                                            const Rests::Test& test);

}  // namespace perdix::verification
