#pragma once

#include "core/analysis/usage.h"

namespace perdix::engine {

/// The component's relations that are empty whenever its node is settled: its inputs, unless it keeps them, and what
/// cannot be derived without such a relation.
std::set<RelationId> transientRelations(const CheckedProgram& program, ComponentId component,
                                        const ComponentUsage& usage);

}  // namespace perdix::engine
