// A program without the bounds on its timers and on copies. A bound hides runs, so before the checker says that a
// program cannot do something, it asks here. There may be infinitely many states, so each question has an allowance.
#pragma once

#include "core/verify/checks.h"

namespace perdix::verification {

class Unbounded {
public:
    /// Only the timers that are given lose their bound.
    Unbounded(TickMemo& memo, std::vector<ParcelId> timers, const SearchOptions& options, Budget& budget);

    StateSpace& space() { return space_; }

    /// Whether some run goes on from a state of the bounded search to such a view. Unset if that stays open.
    std::optional<bool> canReach(State from, const std::function<bool(const View&)>& isWanted);
    /// Whether some run from the start is seen to come to a state from which no run goes on to such a view.
    bool canMiss(const std::function<bool(const View&)>& isWanted);
    /// Whether some run from the start has such a view. Unset if that stays open.
    std::optional<bool> canReach(const std::function<bool(const View&)>& isWanted);

private:
    /// Returns whether that is all.
    bool expandSome();

    Moves moves_;
    StateSpace space_;
};

/// The names of all relations that may be sent to the client.
Names outputNamesOf(const CheckedProgram& program);

}  // namespace perdix::verification
