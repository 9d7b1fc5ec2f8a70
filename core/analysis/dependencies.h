#pragma once

#include "core/analysis/multiplicity.h"

namespace perdix {

/// Within one tick, facts of the relation that agree on these columns agree on all.
struct Dependency {
    RelationId relation;
    ColumnSet determinant;
};

/// For each relation that the component derives, one least set of columns that determines the others, if there is one.
std::vector<Dependency> findDependencies(const Analyses& analyses, ComponentId component);

/// `tally: id -> n`.
std::string toString(const Dependency& dependency, const CheckedProgram& program);

}  // namespace perdix
