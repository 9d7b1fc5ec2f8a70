// The moves of a run, as the checker sees them.
//
// A move is one node taking some parcels in one tick. The client sends an input only in the move that takes it, and
// receives an output as soon as it is sent. Every other history follows from such a one by sending earlier or receiving
// later, and so is possible for any program for which that one is.
//
// The reduced search (reduce/) leaves out far more, but cannot take every program. For the others, two partial-order
// reductions leave out moves. Each only brings forward a move that takes no input from the client, and that can only
// make outputs come sooner.
//   - A message that passes through a quiet node is delivered at once, alone.
//   - If a quiet node has messages and can get no others before it moves, its moves are an ample set: only they are
//     tried.
// Where logs are watched, neither brings forward a move that may write to one.
//
// For properties there are further moves, and then no reductions: a fault, and the sending of an input on its own.
#pragma once

#include <atomic>
#include <functional>

#include "core/verify/state.h"
#include "core/verify/used_reductions.h"

namespace perdix::verification {

enum class MoveKind : std::uint8_t {
    Tick,
    /// The client sends an input, which then is in flight.
    Send,
    Drop,
    /// These two happen to the node's whole fault domain.
    Crash,
    Restart,
};

struct Move {
    NodeId node;
    /// Sorted, with an entry for each copy. Or the one parcel that is sent or dropped.
    std::vector<ParcelId> taken;
    /// Set if the move is cut short: its result, which is one of `TickResult::cuts`.
    std::optional<TickResultId> cut;
    MoveKind kind = MoveKind::Tick;
};

/// What keeps the number of states finite, where the program's own facts do.
struct Bounds {
    /// Of each timer of each node.
    std::uint32_t timerFirings = 0;
    /// Of a message that follows from one that stays true by way of a change of state. Further copies are dropped.
    std::uint32_t copies = manyCopies;
    /// Timers that fire any number of times.
    std::vector<ParcelId> freeTimers;
    /// More copies of any message count as ω instead. Then no run is missed, but some may not be real.
    bool roundsUp = false;
    /// An input may be sent before the move that takes it. Only a property can tell.
    bool sendsApart = false;
    /// For the timers with these names, in place of `timerFirings`.
    std::map<std::string, std::uint32_t> firingsByTimer{};
    /// If it is set, every run begins with this one.
    TracePtr prefix{};

    std::uint32_t firingsOf(const std::string& timer) const {
        return firingsByTimer.contains(timer) ? firingsByTimer.at(timer) : timerFirings;
    }
};

/// Is shown each move, those that a reduction adds too, with the state after it.
using MoveObserver = std::function<void(const Move&, const State&)>;

class Moves {
public:
    /// A parcel that a node may take, and up to how many copies.
    struct Offer {
        ParcelId parcel;
        std::uint32_t copies = 1;
    };

    /// `used` is told if a reduction leaves something out, unless it is null.
    Moves(TickMemo& memo, Bounds bounds, bool reduce, UsedReductions* used = nullptr);

    TickMemo& memo() const { return memo_; }
    std::size_t nodeCount() const { return memo_.executable()->deployment().nodes().size(); }

    /// Clients aside.
    const std::vector<NodeId>& nodes() const { return nodes_; }
    const Bounds& bounds() const { return bounds_; }
    /// Whether the bound on copies has made a difference so far.
    bool hasDroppedCopies() const { return hasDroppedCopies_; }
    /// A node that a rule has stopped.
    std::optional<NodeId> failedNode(const State& state) const;
    /// The inputs that the client may send in this state, by input and then in the order of their ways.
    std::vector<ParcelId> sendableInputs(const State& state, MemoAccess access = MemoAccess::Read) const;
    /// Marks the input as sent. It is not put in flight.
    void markSent(ParcelId input, State& state) const;
    /// The count once a further copy has come, within the bounds. Throws OutOfBudget.
    std::uint32_t withOneMore(ParcelId parcel, std::uint32_t copies) const;
    /// Whether a node has yet to settle, or a message with such traits is in flight.
    bool isBusy(const State& state, const std::function<bool(const PortTraits&)>& counts) const;

    /// After the prefix, if there is one. The observer first sees the start itself, as an empty move.
    State start(const MoveObserver& observer = {}) const;
    /// Stops, and returns false, once `visit` does. The cuts of a move follow it, provided that `visit` applies it.
    bool forEach(const State& state, const std::function<bool(const Move&)>& visit) const;
    /// Sorted.
    std::vector<Offer> offersTo(NodeId node, const State& state) const;
    /// All but ticks.
    std::vector<Move> otherMoves(const State& state) const;
    bool sendsAnInputTwice(const Move& move) const;
    /// False if the access is to read and the tick is not known. Throws OutOfBudget.
    bool apply(const Move& move, State& state, MemoAccess access, const MoveObserver& observer = {}) const;
    /// Whether the move, which has this result, could be made any number of times, each time to the same effect.
    bool isRepeatable(const Move& move, TickResultId result, const State& state) const;

private:
    const LocalState& localOf(const State& state, NodeId node) const { return memo_[state.local(node)]; }
    const std::vector<ParcelId>* inputsAllowedIn(const State& state, MemoAccess access) const;
    void playPrefix(State& state, const MoveObserver& observer) const;
    void noteReduction() const;
    bool suffer(const Move& move, State& state, MemoAccess access) const;
    bool perform(const Move& move, State& state, MemoAccess access) const;
    bool isWatched(const PortTraits& traits) const { return traits.logs && memo_.watchesLogs(); }
    bool passesThrough(ParcelId parcel, const State& state) const;
    bool hasAmpleSet(NodeId node, const State& state) const;
    bool forEachOf(NodeId node, const State& state, const std::function<bool(const Move&)>& visit) const;
    bool visitCuts(const Move& move, const State& state, const std::function<bool(const Move&)>& visit) const;
    bool tick(const Move& move, State& state, MemoAccess access) const;
    bool take(const Move& move, std::optional<TickResultId> result, State& state, MemoAccess access) const;
    void record(const Move& move, TickResultId result, State& state) const;
    void repeatStanding(State& state) const;
    bool passThrough(State& state, MemoAccess access, const MoveObserver& observer) const;

    TickMemo& memo_;
    const Parcels& parcels_;
    std::vector<NodeId> nodes_;
    Bounds bounds_;
    bool reduce_;
    UsedReductions* used_;
    mutable std::atomic<bool> hasDroppedCopies_ = false;
};

}  // namespace perdix::verification
