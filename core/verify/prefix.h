// A search may go on from the end of a given run. The events of that run are then made as the checker's own moves.
#pragma once

#include "core/verify/moves.h"

namespace perdix::verification {

/// Why no search can go on from the run, if none can.
std::optional<std::string> objectionToPrefix(const Trace& prefix);
FaultBounds faultsIn(const Trace& run);

/// The move for the event at this index, after the moves for those before it. Unset if it needs none. It gives the
/// state what the move uses up, since no bound applies to the prefix.
std::optional<Move> moveOfPrefix(const Moves& moves, std::size_t index, State& state);

}  // namespace perdix::verification
