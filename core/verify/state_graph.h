// The states that one program can reach and the edges between them, as a search sees them. It does not say what a state
// consists of.
#pragma once

#include <absl/container/flat_hash_map.h>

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

/// The start has the number 0. Whatever adds states may throw OutOfBudget and CountingChanged.
class StateGraph {
public:
    /// Both must outlive it.
    StateGraph(const Moves& moves, Budget& budget) : moves_(moves), budget_(budget) {}
    virtual ~StateGraph() = default;

    const Moves& moves() const { return moves_; }
    Budget& budget() const { return budget_; }
    std::size_t size() const { return states_.size(); }
    ViewId viewOf(StateId id) const { return states_[id].view; }
    const IdVector<ViewId, View>& views() const { return views_; }

    /// Finds the successors of these states.
    virtual void expand(const std::vector<StateId>& ids) = 0;
    bool isExpanded(StateId id) const { return states_[id].expanded; }
    /// Of an expanded state. Valid until the next expansion.
    std::span<const StateId> successors(StateId id) const {
        return std::span(edges_).subspan(states_[id].firstEdge, states_[id].edgeCount);
    }
    /// The moves that lead through these states, each a successor of the one before.
    virtual std::vector<Move> movesAlong(const std::vector<StateId>& path) = 0;

protected:
    State::Words wordsOf(StateId id) const { return states_[id].words; }
    std::optional<StateId> find(State::Words words) const;
    /// For a state that is not known yet. `seen` has its inputs and outputs.
    StateId store(State::Words words, const State& seen);
    void setSuccessors(StateId id, const std::vector<StateId>& targets);
    /// The edges are numbered in the order in which they were set.
    std::size_t firstEdgeOf(StateId id) const { return states_[id].firstEdge; }

private:
    struct Entry {
        State::Words words;
        ViewId view;
        bool expanded = false;
        std::uint32_t edgeCount = 0;
        std::size_t firstEdge = 0;
    };

    ViewId internView(const State& state);

    const Moves& moves_;
    Budget& budget_;
    std::pmr::monotonic_buffer_resource arena_;
    IdVector<StateId, Entry> states_;
    absl::flat_hash_map<std::string_view, StateId> stateIds_;
    std::vector<StateId> edges_;
    IdVector<ViewId, View> views_;
    absl::flat_hash_map<std::vector<std::uint32_t>, ViewId> viewIds_;
};

}  // namespace perdix::verification
