// What the rules alone say about the effects of taking an input. The checker's reductions rest on it.
#pragma once

#include <vector>

#include "core/analysis/analyses.h"
#include "core/language/graph.h"

namespace perdix::verification {

/// One input of one component.
struct InputPort {
    ComponentId component;
    RelationId relation;

    auto operator<=>(const InputPort&) const = default;
};

struct PortTraits {
    RepeatEffect repeat = RepeatEffect::None;
    /// Its facts are turned into messages one by one, touch no state, and do not come back through such ports alone.
    bool passesThrough = true;
    /// Taking it can never lead to more of it.
    bool acyclic = true;
    /// The components that may get a message because of it, in any number of hops.
    std::vector<bool> reaches;
    /// It gets a message that stays true, or may get what follows from one.
    bool endless = false;
    /// Taking it may make the node write to a log.
    bool logs = false;
};

class Influence {
public:
    explicit Influence(const ProgramPtr& program);

    const Analyses& analyses() const { return analyses_; }
    /// Those that may get a message because of what arrives at these, in any number of hops.
    std::vector<InputPort> portsAfter(const std::vector<InputPort>& ports) const;
    /// Of a message that fills these ports together.
    PortTraits traitsOf(const std::vector<InputPort>& ports) const;
    /// The components that may get a message because this one ticks at all.
    const std::vector<bool>& reachOf(ComponentId component) const { return componentReach_[component]; }
    /// The rules, of any component, whose matches may depend on what arrives at the port.
    std::vector<RuleRef> rulesAfter(InputPort port) const;
    /// Whether taking some message may lead to more of its kind.
    bool hasCycle() const;
    /// Notes that the ports get a message that stays true. Returns whether that is news.
    bool markEndless(const std::vector<InputPort>& ports);

private:
    std::size_t vertexOf(InputPort port) const { return (port.component.index * relationCount_) + port.relation.index; }
    std::vector<std::size_t> targetsOf(RuleRef rule) const;
    std::vector<bool> componentsReachedFrom(const std::vector<std::size_t>& vertices) const;
    bool touchesNoState(InputPort port) const;
    bool leadsToLog(InputPort port) const;

    Analyses analyses_;
    std::size_t relationCount_;
    /// From each port to those that the messages it causes go to; and the same among ports that touch no state.
    language::Adjacency causes_;
    language::Adjacency passes_;
    std::vector<bool> endless_;
    IdVector<ComponentId, std::vector<bool>> componentReach_;
};

}  // namespace perdix::verification
