// Functional dependencies with their functions: what every fact of a relation obeys, on whichever node it is.
//
// A rule has the union of what its literals say and of the dependencies of the relations that it reads. A relation has
// the intersection of what its rules give it, where the function must be the same and not just the columns.
#pragma once

#include "core/analysis/equalities.h"

namespace perdix {

class Analyses;

/// How one rule comes to obey an equation of its head.
struct EquationSource {
    RuleRef rule;
    /// Unset if the rule's own literals say it.
    std::optional<RelationId> inheritedFrom;
};

class Dependencies {
public:
    explicit Dependencies(const Analyses& analyses);

    /// Those of a static relation are look-ups in its own facts.
    const std::vector<Equation>& of(RelationId relation) const { return equations_[relation]; }
    std::vector<EquationSource> sourcesOf(RelationId relation, const Equation& equation) const;

private:
    void findLookups(const Analyses& analyses, RelationId relation);
    /// Returns whether the head's equations changed.
    bool intersect(const Rule& rule, IdVector<RelationId, bool>& derived);

    const CheckedProgram& program_;
    IdVector<RelationId, std::vector<Equation>> equations_;
    IdVector<RelationId, std::vector<RuleRef>> rules_;
};

}  // namespace perdix
