// What each component does with each relation.
#pragma once

#include <set>
#include <vector>

#include "core/analysis/value_flow.h"

namespace perdix {

struct RelationUsage {
    /// The component's rules that have it in their body, negated or not. Static relations have none.
    std::vector<RuleRef> readers;
    /// Its same-tick and next-tick rules in the component.
    std::vector<RuleRef> derivers;
    /// The message rules, of any component, that may deliver it here.
    std::vector<RuleRef> senders;
    /// Set if it arrives in batches: the component that sends them.
    std::optional<ComponentId> stream;
    bool fromClients = false;
    bool timer = false;
    bool logged = false;
    /// It has a next-tick rule.
    bool carried = false;
    /// It has the rule `r :+ r`, so no fact of it is ever lost.
    bool persisted = false;

    bool received() const { return fromClients || !senders.empty(); }
    bool isInput() const { return received() || timer; }
};

using ComponentUsage = IdVector<RelationId, RelationUsage>;

IdVector<ComponentId, ComponentUsage> findUsage(const CheckedProgram& program, const ValueFlow& flow);

bool getsBatches(const ComponentUsage& usage);

/// The relations that a rule's messages fill: its head, and for a seal the marker too.
std::vector<RelationId> deliveredBy(const CheckedProgram& program, const Rule& rule);

/// The relations that arrive in one tick with this one, itself included: the other part of a bundle, or the rest of a
/// batch.
std::set<RelationId> arrivingWith(const CheckedProgram& program, const ComponentUsage& usage, RelationId relation);

/// Whether the rule treats each fact alone: it reads one relation at most, with no negation of it and no aggregate.
bool isLinear(const CheckedProgram& program, const Rule& rule);

}  // namespace perdix
