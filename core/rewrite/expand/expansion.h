// Spells out what steps leave folded.
#pragma once

#include "core/analysis/analyses.h"

namespace perdix {

// The passes run in this order, each on a checked program. One that has nothing to do gives nothing.

/// Clients know one address for each instance. Where they send to a partitioned component, its rules go to a new
/// component, and a relay stays at that address.
std::optional<Program> addRelays(const Analyses& analyses);
/// An input that the partitions would only pass on is passed on by the relay, one hop sooner.
bool bypassesPartitions(const CheckedProgram& program, const RelationUsage& usage);

/// Gives each partially partitioned component a coordinator for its replicated inputs, and keeps the rules that could
/// fire on every partition to one.
std::optional<Program> addCoordinators(const Analyses& analyses);

/// What the receiver only accumulates is forwarded or batched once.
std::optional<Program> sendOnce(const Analyses& analyses);
bool isSentOnce(const Analyses& analyses, RuleRef ref);

/// Turns redirects and keys into plain literals of the message rules.
std::optional<Program> spellOutRouting(const Analyses& analyses);

/// Numbers batches, applies them in order, and adds what waits for them: held messages, frozen inputs and shares.
std::optional<Program> spellOutBatches(const Analyses& analyses);

}  // namespace perdix
