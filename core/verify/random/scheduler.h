// Draws the moves of one stretch of a random run.
//
// Under uniform choices every node keeps up with the others, and few bugs show. So each scheduler has priorities of its
// own: for each node, each kind of message, each timer and each kind of fault. Some are zero, as in swarm testing
// (Groce and others, 2012). Most schedulers also prefer the latest messages, so that one exchange runs to its end while
// older messages stay in flight.
#pragma once

#include <random>

#include "core/verify/moves.h"

namespace perdix::verification {

class Scheduler {
public:
    /// Both must outlive it.
    Scheduler(const Moves& moves, std::mt19937_64& random);

    /// Unset if nothing is left to try.
    std::optional<Move> next(const State& state);
    /// Returns whether the move has done more than to use up what it took. If not, the run should go on without it.
    bool note(const State& before, const Move& move, const State& after);

private:
    struct Choice {
        Move move;
        double weight = 0;
    };

    double uniform() { return static_cast<double>(random_() >> 11U) * 0x1p-53; }
    /// Drawn anew for each scheduler, and the same each time that it is asked for.
    double priorityOf(std::uint64_t subject) const;
    double weightOf(ParcelId id);
    void addCompany(Move& move, const State& state);

    const Moves& moves_;
    std::mt19937_64& random_;
    std::uint64_t salt_;
    /// The factor by which a message's weight falls with each move.
    double decay_;
    double timerWeight_;
    /// The chance that a tick takes more than one parcel.
    double batching_;
    std::map<ParcelId, double> freshness_;
    /// The parcels that were seen to do nothing by themselves in these local states.
    std::set<std::pair<LocalId, ParcelId>> idle_;
};

}  // namespace perdix::verification
