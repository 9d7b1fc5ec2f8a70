// A livelock: the client has nothing more to send and the timers have stopped, and yet nodes send each other messages
// for ever. Repeats of a message that stays true do not count.
#pragma once

#include "core/verify/checks.h"

namespace perdix::verification {

/// The ways to states of a fully expanded space from which perhaps no run goes quiet. There are at most two.
std::vector<std::vector<Move>> findPointsOfNoReturn(StateSpace& space);

/// Plays on from this run of the other program. It is a counterexample if it is seen to loop, and if every run of the
/// original goes quiet.
std::optional<Counterexample> findLivelock(const Trace& start, TickMemo& original, const SearchOptions& options,
                                           Budget& budget);

}  // namespace perdix::verification
