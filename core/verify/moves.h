// The moves of a run, as the checker sees them.
//
// A move is one node taking some parcels in one tick. The client sends an input only in the move that takes it, and
// receives an output as soon as it is sent. Every other history follows from such a one by sending earlier or receiving
// later, and so is possible for any program for which that one is.
//
// Two partial-order reductions leave out moves. Each only brings forward a move that takes no input from the client,
// and that can only make outputs come sooner.
//   - A message that passes through a quiet node is delivered at once, alone.
//   - If a quiet node has messages and can get no others before it moves, its moves are an ample set: only they are
//     tried.
#pragma once

#include <functional>
#include <random>

#include "core/verify/state.h"

namespace perdix::verification {

struct Move {
    NodeId node;
    /// Sorted, with an entry for each copy.
    std::vector<ParcelId> taken;
};

/// Is shown each move, those that a reduction adds too, with the state after it.
using MoveObserver = std::function<void(const Move&, const State&)>;

class Moves {
public:
    Moves(TickMemo& memo, int timerFirings, bool reduce);

    TickMemo& memo() const { return memo_; }
    std::size_t nodeCount() const { return memo_.executable()->deployment().nodes().size(); }

    /// The observer first sees the start itself, as an empty move.
    State start(const MoveObserver& observer = {}) const;
    /// Stops, and returns false, once `visit` does.
    bool forEach(const State& state, const std::function<bool(const Move&)>& visit) const;
    std::optional<Move> randomMove(const State& state, std::mt19937_64& random) const;
    /// False if the access is to read and the tick is not known. Throws OutOfBudget.
    bool apply(const Move& move, State& state, MemoAccess access, const MoveObserver& observer = {}) const;
    /// Whether the move, which has this result, could be made any number of times, each time to the same effect.
    bool isRepeatable(const Move& move, TickResultId result, const State& state) const;

private:
    /// A parcel that a node may take, and up to how many copies.
    struct Offer {
        ParcelId parcel;
        std::uint32_t copies = 1;
    };

    const LocalState& localOf(const State& state, NodeId node) const { return memo_[state.local(node)]; }
    std::vector<Offer> offersTo(NodeId node, const State& state) const;
    bool maySend(ParcelId input, const State& state) const;
    bool passesThrough(ParcelId parcel, const State& state) const;
    bool hasAmpleSet(NodeId node, const State& state) const;
    bool forEachOf(NodeId node, const State& state, const std::function<bool(const Move&)>& visit) const;
    bool tick(const Move& move, State& state, MemoAccess access) const;
    void record(const Move& move, TickResultId result, State& state) const;
    void repeatStanding(State& state) const;
    bool passThrough(State& state, MemoAccess access, const MoveObserver& observer) const;

    TickMemo& memo_;
    const Parcels& parcels_;
    std::vector<NodeId> nodes_;
    std::uint32_t timerFirings_;
    bool reduce_;
};

}  // namespace perdix::verification
