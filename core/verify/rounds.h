// A fair run without faults, played in the simulator. No bound limits its timers.
//
// In each round the client sends what it may, every node takes all the messages that are due and settles, and the
// client receives all that was sent to it.
#pragma once

#include "core/simulate/simulation.h"
#include "core/verify/budget.h"

namespace perdix::verification {

struct Pace {
    /// The rounds before the client sends anything.
    int warmUp = 0;
    /// The rounds that a message between nodes takes.
    int delay = 1;
    /// Every timer fires once in so many rounds.
    int timerGap = 1;
    /// If set, timers fire and messages that stay true are repeated only in so many rounds. Until then all of those
    /// messages are, as on a network that loses some, and not only those whose receiver may rely on it.
    std::optional<int> calmAfter;
};

class Rounds {
public:
    /// Goes on from the end of the trace.
    Rounds(const Trace& start, const Pace& pace, Budget& budget);

    /// Plays up to so many rounds more. Returns false once the run is over: it is quiet, a rule has failed, or it has
    /// had as many ticks as a simulation may. Throws OutOfBudget.
    bool play(int rounds = 1);

    const simulate::Simulation& simulation() const { return simulation_; }
    const Pace& pace() const { return pace_; }
    int played() const { return static_cast<int>(firstMessages_.size()); }
    /// Nothing will ever happen again.
    bool isQuiet() const;
    bool isOutOfTicks() const;
    /// From now on a round depends only on the state of the run, and on its place between two firings.
    bool isSteady() const { return played() >= std::max(pace_.warmUp, pace_.calmAfter.value_or(0)); }

private:
    bool isOver() const;
    bool isLively() const { return !pace_.calmAfter || played() < *pace_.calmAfter; }
    const IdVector<TimerId, Timer>& timersOf(NodeId node) const;
    bool wouldOnlyWake(const TickEvent& tick) const;
    void playRound();
    void receiveOutputs();

    simulate::Simulation simulation_;
    Pace pace_;
    Budget& budget_;
    /// For each round, the number of the first message that a node may have sent in it.
    std::vector<std::size_t> firstMessages_;
};

/// The run of a program in which nothing has happened yet.
Trace freshRunOf(const ExecutablePtr& executable, const SimulationOptions& options);

}  // namespace perdix::verification
