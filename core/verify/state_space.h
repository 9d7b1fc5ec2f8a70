// The states that one program can reach, each by itself, and the moves between them, found as they are asked for.
#pragma once

#include <limits>

#include "core/verify/state_graph.h"

namespace perdix::verification {

/// A space has got as many states as `StateSpace::allow` let it.
struct SpaceFull {};

/// Whatever adds states may also throw SpaceFull.
class StateSpace final : public StateGraph {
public:
    StateSpace(const Moves& moves, Budget& budget);

    State state(StateId id) const { return {moves().nodeCount(), wordsOf(id)}; }

    /// Lets the space grow by only so many more states, for a search that may have no end.
    void allow(std::size_t states) { mostStates_ = size() + states; }
    StateId add(const State& state);
    /// It uses all cores.
    void expand(const std::vector<StateId>& ids) override;
    std::vector<Move> movesAlong(const std::vector<StateId>& path) override;

private:
    /// What a thread found without changing anything. It is incomplete if a tick was not known.
    struct Draft {
        bool complete = false;
        std::vector<StateId> known;
        std::vector<State> fresh;
    };

    Draft draft(StateId id) const;
    void commit(StateId id, Draft draft);

    std::size_t mostStates_ = std::numeric_limits<std::size_t>::max();
};

}  // namespace perdix::verification
