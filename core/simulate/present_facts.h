// What `.never now` and `.never finally` see of one state of a run.
//
// A node has the facts of a tick without input, once it has settled. A crashed node has none. An input counts at the
// node that it is sent to, and an output at its client, from when they are sent and for good.
#pragma once

#include "core/engine/node.h"
#include "core/simulate/property_check.h"
#include "core/simulate/simulation.h"

namespace perdix::simulate {

/// Each change returns whether the properties can see it.
class PresentFacts {
public:
    /// The check must outlive it.
    explicit PresentFacts(const PropertyCheck& check) : check_(check) {}

    bool setNode(NodeId node, const std::vector<Fact>& facts);
    bool crash(NodeId node);
    bool addSent(const Fact& inputOrOutput, NodeId to);

    std::set<Fact> all() const;

private:
    const PropertyCheck& check_;
    std::map<NodeId, std::set<Fact>> ofNodes_;
    std::set<Fact> sent_;
};

/// The facts with these names that a node in this state has once it has settled. `scratch` is a node with the same
/// address, whose own state is lost. Throws RuleFailure.
std::vector<Fact> settledFacts(engine::Node& scratch, const engine::Snapshot& state, const Names& names);

/// Follows the present facts of a simulation.
class PresentWatch {
public:
    /// Both must outlive it.
    PresentWatch(const PropertyCheck& check, const Simulation& simulation);

    /// Takes in what has happened since the last call, and returns whether the properties can see a change.
    bool update();
    std::set<Fact> facts() const { return present_.all(); }

private:
    std::vector<Fact> factsOf(NodeId id, const engine::Node& node) const;

    const PropertyCheck& check_;
    const Simulation& simulation_;
    PresentFacts present_;
    /// For each node: its number of ticks, and whether it was running.
    std::map<NodeId, std::pair<std::size_t, bool>> seen_;
    MessageId nextMessage_;
};

}  // namespace perdix::simulate
