// The states that one program can reach, and the moves between them, found as they are asked for.
#pragma once

#include <absl/container/flat_hash_map.h>

#include <limits>
#include <memory_resource>

#include "core/verify/budget.h"
#include "core/verify/moves.h"

namespace perdix::verification {

using StateId = Id<struct StateTag>;
using ViewId = Id<struct ViewTag>;

/// For each input of the scenario: where it went and what it said, if it has been sent.
using SentInputs = std::vector<std::optional<std::pair<Address, Fact>>>;

/// What the clients have done so far, in no order.
struct View {
    SentInputs sent;
    /// As `Parcels::factsReceived` gives them, up to `manyCopies`.
    std::map<Fact, std::uint32_t> received;

    std::set<Fact> outputs() const;
    /// The same, whichever client has them.
    std::set<Fact> plainOutputs() const;
    void send(const Parcel& input, const Executable& executable);
    /// The inputs that were sent and the distinct outputs. Views only grow, so two on one path are alike but for
    /// repeats if they have equally many.
    std::size_t news() const;
    void receive(const Fact& fact, std::uint32_t copies);
};

/// A space has got as many states as `StateSpace::allow` let it.
struct SpaceFull {};

/// Whatever adds states may throw OutOfBudget, SpaceFull and CountingChanged.
class StateSpace {
public:
    /// The start has the number 0.
    StateSpace(const Moves& moves, Budget& budget);

    const Moves& moves() const { return moves_; }
    Budget& budget() const { return budget_; }
    std::size_t size() const { return states_.size(); }
    State state(StateId id) const { return {moves_.nodeCount(), states_[id].words}; }
    ViewId viewOf(StateId id) const { return states_[id].view; }
    const IdVector<ViewId, View>& views() const { return views_; }

    /// Lets the space grow by only so many more states, for a search that may have no end.
    void allow(std::size_t states) { mostStates_ = size() + states; }
    StateId add(const State& state);
    /// Finds the successors of these states, on all cores.
    void expand(const std::vector<StateId>& ids);
    bool isExpanded(StateId id) const { return states_[id].expanded; }
    /// Of an expanded state. Valid until the next expansion.
    std::span<const StateId> successors(StateId id) const {
        return std::span(edges_).subspan(states_[id].firstEdge, states_[id].edgeCount);
    }
    /// The moves that lead through these states, each a successor of the one before.
    std::vector<Move> movesAlong(const std::vector<StateId>& path) const;

private:
    struct Entry {
        State::Words words;
        ViewId view;
        bool expanded = false;
        std::uint32_t edgeCount = 0;
        std::size_t firstEdge = 0;
    };

    /// What a thread found without changing anything. It is incomplete if a tick was not known.
    struct Draft {
        bool complete = false;
        std::vector<StateId> known;
        std::vector<State> fresh;
    };

    Draft draft(StateId id) const;
    void commit(StateId id, Draft draft);
    ViewId internView(const State& state);

    const Moves& moves_;
    Budget& budget_;
    std::size_t mostStates_ = std::numeric_limits<std::size_t>::max();
    std::pmr::monotonic_buffer_resource arena_;
    IdVector<StateId, Entry> states_;
    absl::flat_hash_map<std::string_view, StateId> stateIds_;
    std::vector<StateId> edges_;
    IdVector<ViewId, View> views_;
    absl::flat_hash_map<std::vector<std::uint32_t>, ViewId> viewIds_;
};

}  // namespace perdix::verification
