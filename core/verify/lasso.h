// Shows that a run in rounds goes on alike for ever: it is a lasso, a stem and then a loop.
#pragma once

#include "core/verify/rounds.h"

namespace perdix::verification {

struct Lasso {
    /// The stem, and the loop once.
    TracePtr trace;
    /// The events of the loop, which end the trace.
    std::size_t loopEvents = 0;
    /// Some numbers are larger each time round, as those of batches are.
    bool drifts = false;
};

/// Plays on until the run is seen to loop. Gives nothing if it ends, or shows no loop in some hundred rounds. Messages
/// must take one round.
std::optional<Lasso> findLasso(Rounds& rounds);

/// "the last 3 events of the schedule repeat for ever".
std::string describeLoop(const Lasso& lasso);

}  // namespace perdix::verification
