// The moves of single nodes, from one configuration to the next. They are those of `Moves`, seen from one node.
#pragma once

#include "core/verify/reduce/labels.h"
#include "core/verify/reduce/reduction.h"

namespace perdix::verification {

using BatchId = Id<struct BatchTag>;

struct Edge {
    LabelId label;
    ConfigurationId target;
    /// The parcels that are taken, or the one that is dropped.
    BatchId batch;
};

/// Each new configuration counts as a state of the budget. All functions may throw OutOfBudget and Irreducible.
class NodeGraph {
public:
    NodeGraph(const Question& question, Reduction& reductions, Budget& budget)
        : question_(question), reductions_(reductions), budget_(budget), labels_(question) {}

    const Question& question() const { return question_; }
    Reduction& reductions() const { return reductions_; }
    Labels& labels() { return labels_; }
    std::size_t size() const { return configurations_.size(); }
    const Configuration& operator[](ConfigurationId id) const { return configurations_[id]; }
    const std::vector<ParcelId>& operator[](BatchId id) const { return batches_[id]; }
    const LocalState& localOf(ConfigurationId id) const { return question_.memo[configurations_[id].local]; }

    /// Simplifies it first.
    ConfigurationId intern(Configuration configuration);
    ConfigurationId partOf(const State& state, NodeId node);
    std::vector<TickOutcome> outcomesOf(LocalId local, std::span<const ParcelId> taken, bool takesOnlyOmegas);
    /// Valid until `forget`.
    std::span<const Edge> ticksFrom(ConfigurationId id);
    std::vector<Edge> faultsFrom(ConfigurationId id, FaultKind fault);
    ConfigurationId receive(ConfigurationId id, LabelId arrivals);
    /// Whether the bound on copies would drop one of them, unless the node took some first.
    bool wouldOverflow(ConfigurationId id, LabelId arrivals) const;

    /// Works the edges out anew when they are next asked for.
    void forget() { ticks_.clear(); }
    /// From now on, every subset of an inbox is tried.
    void stopSplitting();

private:
    ConfigurationId add(Configuration simplified);
    std::vector<Edge> findTicks(const Configuration& from);
    std::vector<std::vector<ParcelId>> countsOf(const Configuration& from, const std::vector<ParcelId>& taken) const;
    std::vector<Edge> edgesFor(const Configuration& from, const std::vector<std::vector<ParcelId>>& batches);

    const Question& question_;
    Reduction& reductions_;
    Budget& budget_;
    Labels labels_;
    Interner<ConfigurationId, Configuration> configurations_;
    Interner<BatchId, std::vector<ParcelId>> batches_;
    IdVector<ConfigurationId, std::optional<std::vector<Edge>>> ticks_;
    std::size_t batchesTried_ = 0;
    bool splits_ = true;
};

}  // namespace perdix::verification
