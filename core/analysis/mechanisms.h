// Which mechanisms a placement calls for. The expansion writes them and the cost model prices them, so both ask here.
#pragma once

#include <set>

#include "core/analysis/analyses.h"
#include "core/language/placement.h"

namespace perdix::analysis {

/// Whether the component needs a relay once it is partitioned. Clients know only one address for each instance.
bool needsRelay(const CheckedProgram& program, ComponentId component);
/// Whether the relay passes this input on itself, one hop sooner, because the partitions would only forward it.
bool bypassesPartitions(const CheckedProgram& program, const RelationUsage& usage);

/// Those of the replicated relations that really arrive at the component.
std::set<RelationId> replicatedInputs(const Analyses& analyses, ComponentId component,
                                      const language::Partitioning& partitioning);
/// Replicated inputs need a coordinator to put them in order, unless all come in batches, which have an order.
bool needsCoordinator(const ComponentUsage& usage, const std::set<RelationId>& replicated);

/// Whether a generated rule remembers what it has sent. It does if its receiver only accumulates the facts, and it must
/// if they could come back to it, and so circulate for ever.
bool isSentOnce(const Analyses& analyses, RuleRef ref);

}  // namespace perdix::analysis
