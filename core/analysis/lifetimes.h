// When the facts of a component's relations can hold, and what causes them.
#pragma once

#include <set>

#include "core/analysis/usage.h"

namespace perdix {

struct Lifetime {
    /// The inputs that its facts may depend on, in this tick or through carried state.
    std::set<RelationId> inputs;
    /// It may have facts though no input ever came.
    bool spontaneous = false;
    /// It may have facts in a tick without input.
    bool outlivesInput = false;
    /// A fact of it holds for ever: it is persisted, or follows from such facts with no negation or aggregate.
    bool lasting = true;
    /// It has the same facts at every tick, on every node that stands for one original.
    bool constant = true;

    bool operator==(const Lifetime&) const = default;
};

class Lifetimes {
public:
    Lifetimes(const CheckedProgram& program, ComponentId component, const ComponentUsage& usage);

    const Lifetime& of(RelationId relation) const { return relations_[relation]; }
    /// The same, for the matches of a rule's body.
    Lifetime of(const Rule& rule) const;

private:
    const CheckedProgram& program_;
    IdVector<RelationId, Lifetime> relations_;
};

/// Whether one input, or the start of the node, can be behind both.
bool shareCause(const Lifetime& left, const Lifetime& right);

/// The dynamic atoms that must match for the rule to give anything. A seal is sent even when its relation is empty.
std::vector<const Atom*> requiredAtoms(const CheckedProgram& program, const Rule& rule);

}  // namespace perdix
