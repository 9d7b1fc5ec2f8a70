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

/// Plays the checker's moves in the simulator, so that a counterexample is a run that anyone can replay. If a move is
/// cut short, the run has each tick as an event of its own.
ConcreteRun concretise(const Moves& moves, const std::vector<Move>& path);

/// Lets the node take the tick, and then settle, whatever the pacing of the simulation.
void tickAndSettle(simulate::Simulation& simulation, const TickEvent& tick);

/// Ends with the client's step at `length`, or else with the run.
Counterexample counterexampleOf(Flaw flaw, Side side, const ConcreteRun& run, std::string explanation,
                                std::optional<std::size_t> length = std::nullopt);
/// Of a run of the other program that was not found by a search, and so need not be a shortest one.
Counterexample counterexampleOf(Flaw flaw, const TracePtr& trace, std::string explanation);

/// "`a(1)` and `b(2)`".
std::string listOf(const std::set<Fact>& facts);

}  // namespace perdix::verification
