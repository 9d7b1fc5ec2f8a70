// Ways through a state space.
#pragma once

#include "core/verify/matching_runs.h"
#include "core/verify/state_space.h"

namespace perdix::verification {

/// Takes what is known of a run so far, and the state that it goes on to. Gives nothing if that is the flaw looked for.
/// A search that needs no memory of the way always gives the set 0.
using Judge = std::function<std::optional<RunSetId>(RunSetId, StateId)>;

/// The fewest moves that lead to a flaw. If there is none, every state has been expanded.
std::optional<std::vector<Move>> searchBreadthFirst(StateGraph& space, const Judge& judge);

/// The same, for a flaw that shows in one state.
std::optional<std::vector<Move>> searchForState(StateGraph& space, const std::function<bool(StateId)>& isFlawed);
void expandAll(StateGraph& space);

/// For each state of a space that is fully expanded: whether it is marked, or leads to one that is.
std::vector<bool> leadingTo(const StateGraph& space, std::vector<bool> marked);
/// For each state of such a space: whether the client can neither send nor get anything new from it.
std::vector<bool> findFinished(const StateGraph& space);

}  // namespace perdix::verification
