// The states in which the original program can be after a given history: a subset construction, made as it is needed.
#pragma once

#include <map>

#include "core/verify/state_graph.h"

namespace perdix::verification {

using RunSetId = Id<struct RunSetTag>;

class MatchingRuns {
public:
    /// The set for the empty history has the number 0.
    explicit MatchingRuns(StateGraph& original);

    /// The client goes on to this view, first by sending and then by receiving. Unset if no run can follow.
    std::optional<RunSetId> after(RunSetId before, const View& view);
    const std::vector<StateId>& statesOf(RunSetId runs) const { return sets_[runs]->states; }

private:
    struct RunSet {
        SentInputs sent;
        /// Sorted, and closed under the moves that take no other input than those sent.
        std::vector<StateId> states;

        auto operator<=>(const RunSet&) const = default;
    };

    RunSetId afterSending(RunSetId before, const SentInputs& sent);
    RunSetId close(std::vector<StateId> states, const SentInputs& sent);
    RunSetId intern(RunSet set);

    StateGraph& original_;
    IdVector<RunSetId, const RunSet*> sets_;
    std::map<RunSet, RunSetId> setIds_;
    std::map<std::pair<RunSetId, SentInputs>, RunSetId> afterSending_;
    std::size_t storedStates_ = 0;
};

}  // namespace perdix::verification
