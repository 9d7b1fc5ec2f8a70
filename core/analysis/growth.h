// Which relations of a component only grow, and which rules keep that so.
//
//   rising     the result of `count`, `max` or `min` over facts that only grow: each group's value moves one way
//   threshold  a test of such a value that stays true once it is
#pragma once

#include <set>
#include <vector>

#include "core/analysis/analyses.h"

namespace perdix::analysis {

enum class GrowthFault : std::uint8_t {
    Negates,
    /// It reads a relation that can lose facts.
    ReadsTransient,
    /// Its aggregate is not one that rises, or its head has other rules too.
    Aggregates,
    /// It reads a rising relation, and not as a threshold.
    ReadsExactValue,
};

struct Nonmonotonicity {
    GrowthFault fault = GrowthFault::Negates;
    /// What the rule reads, or for `Aggregates` its head.
    RelationId relation;
};

class Growth {
public:
    /// The relations in `assumed` count as persisted, and the rules that carry them as plain persistence.
    Growth(const Analyses& analyses, ComponentId component, std::set<RelationId> assumed = {});

    /// A fact of it, once it holds, holds for ever.
    bool grows(RelationId relation) const { return grows_[relation]; }
    bool rises(RelationId relation) const { return rises_[relation]; }
    /// None if more facts only ever give the rule more matches.
    std::vector<Nonmonotonicity> faultsOf(RuleRef ref) const;
    /// The same, but a rule may read a relation that loses facts if it only copies them, one by one, within the node.
    /// Such a fact gives the same whenever it comes.
    std::vector<Nonmonotonicity> faultsOfMoving(RuleRef ref) const;

private:
    bool isKept(RelationId relation) const { return usage_[relation].persisted || assumed_.contains(relation); }
    bool hasRisingForm(RelationId relation) const;
    bool isThreshold(const Rule& reader, const Atom& atom) const;
    bool isThreshold(const Rule& reader, const Atom& atom, std::size_t column) const;

    const Analyses& analyses_;
    const CheckedProgram& program_;
    const ComponentUsage& usage_;
    std::set<RelationId> assumed_;
    IdVector<RelationId, bool> grows_;
    IdVector<RelationId, bool> rises_;
};

/// Whether a node that gets a fact of the relation keeps all of it for ever, and does nothing else on its arrival. Then
/// a sender may remember what it has sent, at no more cost than the receiver has, and never send that again.
bool isOnlyAccumulated(const Analyses& analyses, ComponentId component, RelationId relation);

}  // namespace perdix::analysis
