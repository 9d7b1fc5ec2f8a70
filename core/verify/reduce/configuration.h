// The parts that a reduced search takes a state apart into.
//
//   configuration  one node's local state, and the parcels that wait for it
//   label          all that the rest of the system can see of a node's move
//   silent         of a move: its label is empty
//   region         the configurations that a node may be in, given the labels that it has shown and been sent
//   step           a move of the whole system from one tuple of regions to the next
#pragma once

#include <ranges>

#include "core/verify/reduce/interner.h"
#include "core/verify/state.h"

namespace perdix::verification {

using ConfigurationId = Id<struct ConfigurationTag>;
/// The empty label has the number 0.
using LabelId = Id<struct LabelTag>;
using RegionId = Id<struct RegionTag>;

/// Whether a reduction may add runs that are not real. A flaw is then real only if a `Witness` finds its run.
enum class AddedRuns : std::uint8_t {
    /// Only once the real runs have proved to be many. Added runs blur what was put to the test, and may have no end.
    NotYet,
    Allowed,
    Barred,
};

/// The program has something that the reduced search cannot deal with, so the plain search must take over.
struct Irreducible {
    /// Set if another reduced search, with this choice, may do better.
    std::optional<AddedRuns> retry{};
};

struct Stock {
    ParcelId parcel;
    std::uint32_t copies = 1;

    auto operator<=>(const Stock&) const = default;
    template <class Hash>
    friend Hash AbslHashValue(Hash hash, const Stock& stock) {
        return Hash::combine(std::move(hash), (std::uint64_t{stock.parcel.index} << 8U) | stock.copies);
    }
};

struct Configuration {
    LocalId local;
    /// Sorted: messages, inputs, the firings that are left, and the `Unsent` of each input that may still come here.
    std::vector<Stock> inbox;

    std::uint32_t copiesOf(ParcelId parcel) const {
        const auto at = std::ranges::lower_bound(inbox, parcel, {}, &Stock::parcel);
        return at != inbox.end() && at->parcel == parcel ? at->copies : 0;
    }

    void setCopies(ParcelId parcel, std::uint32_t copies) {
        auto at = std::ranges::lower_bound(inbox, parcel, {}, &Stock::parcel);
        if (at == inbox.end() || at->parcel != parcel) at = inbox.insert(at, {parcel});
        at->copies = copies;
        if (copies == 0) inbox.erase(at);
    }

    bool operator==(const Configuration&) const = default;
    template <class Hash>
    friend Hash AbslHashValue(Hash hash, const Configuration& configuration) {
        return Hash::combine(std::move(hash), configuration.local, configuration.inbox);
    }
};

struct Label {
    /// Sorted, with an entry for each copy.
    std::vector<ParcelId> sent;
    /// Those of which there are now as many copies as anyone needs. Sorted.
    std::vector<ParcelId> flooded;
    /// The watched facts that the node did not have before, tick by tick.
    std::vector<WatchedFacts> facts;
    std::optional<FaultKind> fault;
    bool fails = false;
    /// Set if the present facts that properties read have changed: a local state that has the new ones.
    std::optional<LocalId> look;

    bool operator==(const Label&) const = default;
    template <class Hash>
    friend Hash AbslHashValue(Hash hash, const Label& label) {
        return Hash::combine(std::move(hash), label.sent, label.flooded, label.facts, label.fault, label.fails,
                             label.look.value_or(LocalId()));
    }
};

struct TickOutcome {
    LabelId label;
    LocalId next;

    bool operator==(const TickOutcome&) const = default;
};

/// One way out of a region.
struct Exit {
    LabelId label;
    RegionId target;
};

struct ReducedStep {
    /// One node for a tick or a drop, a whole fault domain for a crash or a restart, and none if the client sends.
    std::vector<std::pair<NodeId, LabelId>> movers;
    /// All their labels in one.
    LabelId label;

    bool moves(NodeId node) const { return std::ranges::count(std::views::keys(movers), node) > 0; }
    bool operator==(const ReducedStep&) const = default;
    template <class Hash>
    friend Hash AbslHashValue(Hash hash, const ReducedStep& step) {
        return Hash::combine(std::move(hash), step.movers, step.label);
    }
};

/// It stands for every state that has one configuration of each region.
struct ReducedState {
    /// Those of the clients mean nothing.
    IdVector<NodeId, RegionId> regions;
    /// A state without nodes: what has held, the client's inputs and outputs, and the faults that are left.
    State shared{0};
};

/// For each node, the one that takes its place.
using Permutation = IdVector<NodeId, NodeId>;

}  // namespace perdix::verification
