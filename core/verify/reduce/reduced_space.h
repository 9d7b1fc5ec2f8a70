// The states of one program, with all reductions that hold for one question.
#pragma once

#include "core/verify/reduce/effects.h"
#include "core/verify/reduce/reductions.h"
#include "core/verify/reduce/regions.h"

namespace perdix::verification {

/// Whatever adds states may also throw Irreducible. Only a question that needs every message gets the edges.
class ReducedSpace final : public StateGraph {
public:
    /// All must outlive it.
    ReducedSpace(const Question& question, const std::set<ReductionKind>& without, Budget& budget,
                 UsedReductions& used);

    const Question& question() const { return question_; }
    NodeGraph& nodes() { return nodes_; }
    Regions& regions() { return regions_; }
    ReducedState state(StateId id) const;
    /// One of the states that it stands for, without what waits for the nodes.
    State sampleOf(StateId id) const;
    bool hasFailed(StateId id) const;

    void expand(const std::vector<StateId>& ids) override;
    /// The next state for which this holds, breadth first. If there is none, all have been found.
    std::optional<StateId> findState(const std::function<bool(StateId)>& isWanted);

    /// The steps of a real run that ends in the state, or in one of its renamed twins.
    std::vector<ReducedStep> stepsTo(StateId id);
    std::vector<Move> movesTo(StateId id);
    std::vector<Move> movesAlong(const std::vector<StateId>& path) override;

private:
    using StepId = Id<struct StepTag>;
    using PermutationId = Id<struct PermutationTag>;

    /// A step with those that follow it at once, and how the state after them was renamed.
    struct Link {
        StepId step;
        std::optional<PermutationId> renaming;
    };

    /// What one expansion has found so far.
    struct Expansion {
        StateId id;
        ReducedState from;
        std::vector<StateId> targets;
        std::vector<Link> links;
    };

    void expand(StateId id);
    bool sendAtOnce(Expansion& expansion, const std::vector<ParcelId>& inputs);
    bool tryAmpleSets(Expansion& expansion);
    void tryFaults(Expansion& expansion);
    void strike(Expansion& expansion, FaultKind fault, std::span<const NodeId> rest, ReducedStep step, ReducedState to);
    StateId send(Expansion& expansion, ParcelId input);
    StateId leave(Expansion& expansion, NodeId node, const Exit& exit);
    /// For these two, the movers have their new regions already. This one gives the steps that follow at once.
    std::vector<ReducedStep> deliver(const ReducedStep& step, ReducedState& to);
    StateId finish(Expansion& expansion, const ReducedStep& step, ReducedState to);
    const std::vector<std::uint32_t>& wordsFor(const ReducedState& state);
    StateId add(const ReducedState& state);
    std::vector<ReducedStep> stepsOf(const std::vector<Link>& links);

    const Question& question_;
    UsedReductions& used_;
    Reductions reductions_;
    NodeGraph nodes_;
    Regions regions_;
    Forecasts forecasts_;
    Effects effects_{question_, forecasts_};
    Interner<StepId, std::vector<ReducedStep>> steps_;
    Interner<PermutationId, std::vector<NodeId>> permutations_;
    /// For each state, the ample steps in a row by which it was first found.
    IdVector<StateId, std::uint8_t> streaks_;
    /// How each state was first found.
    IdVector<StateId, std::pair<StateId, Link>> origins_;
    /// For histories: that of each edge.
    std::vector<Link> links_;
    std::vector<std::uint32_t> words_;
    StateId nextToJudge_;
    StateId nextToExpand_;
};

}  // namespace perdix::verification
