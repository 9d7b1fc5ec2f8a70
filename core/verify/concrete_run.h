#pragma once

#include "core/simulate/simulation.h"
#include "core/verify/state_space.h"

namespace perdix::verification {

/// One thing that the client did, and all that it had done by then.
struct ClientStep {
    HistoryEntry entry;
    View view;
    /// How many events had been applied.
    std::size_t step = 0;
};

struct ConcreteRun {
    simulate::Simulation simulation;
    std::vector<ClientStep> history;
    State last;
    /// Some move had to be made several times, to give the copies that later ones take.
    bool padded = false;
};

/// Plays the checker's moves in the simulator, so that a counterexample is a run that anyone can replay.
ConcreteRun concretise(const Moves& moves, const std::vector<Move>& path);

}  // namespace perdix::verification
