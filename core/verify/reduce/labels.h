// What the rest of the system sees of a node's move, and what that does to it.
#pragma once

#include "core/verify/reduce/configuration.h"
#include "core/verify/reduce/question.h"

namespace perdix::verification {

class Labels {
public:
    /// The part of a label that one node receives.
    struct Delivery {
        NodeId to;
        LabelId arrivals;
        /// The node only turns one of them into other messages.
        bool mayPassThrough = false;
    };

    explicit Labels(const Question& question);

    const Label& operator[](LabelId id) const { return labels_[id]; }
    LabelId intern(Label label);
    /// Of a move from the local state that has this result. A move that can be repeated floods what it sends.
    LabelId of(LocalId before, TickResultId id, bool isRepeatable, std::optional<FaultKind> fault = std::nullopt);
    /// The labels of nodes that move together.
    LabelId merged(const std::vector<std::pair<NodeId, LabelId>>& movers);
    const std::vector<Delivery>& deliveriesOf(LabelId id);

    /// The first local state of the node that was seen to have the same present facts, as far as properties read them.
    LocalId lookOf(LocalId local);
    /// The part of a state that belongs to no node.
    State sharedPartOf(const State& state) const;
    /// The nodes that the `Unsent` of an input may go to.
    std::vector<NodeId> targetsOf(ParcelId unsent) const;
    /// Gives the shared part of a state the label's facts, inputs, outputs and fault.
    void apply(LabelId id, State& shared);

private:
    /// False for an output that the question does not depend on.
    bool isKept(ParcelId id) const;
    std::vector<WatchedFacts> newFactsOf(LocalId before, const TickResult& result) const;

    const Question& question_;
    Interner<LabelId, Label> labels_;
    absl::flat_hash_map<TickResultId, LabelId> ofTicks_;
    absl::node_hash_map<LabelId, std::vector<Delivery>> deliveries_;
    absl::flat_hash_map<std::pair<HeldId, LabelId>, HeldId> heldAfter_;
    absl::flat_hash_map<LocalId, LocalId> looks_;
    std::map<std::pair<NodeId, std::set<Fact>>, LocalId> firstWithFacts_;
};

}  // namespace perdix::verification
