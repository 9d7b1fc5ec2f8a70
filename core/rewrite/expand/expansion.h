// Makes plain rules of a placement.
#pragma once

#include "core/analysis/analyses.h"
#include "core/language/revision.h"

namespace perdix::rewrite {

// The passes run in this order, each on a checked program. One that has nothing to do gives nothing.

/// Clients know one address for each instance. Where they send to a partitioned component, its rules go to a new
/// component, and a relay stays at that address.
std::optional<language::Revision> addRelays(const Analyses& analyses);

/// Gives each partially partitioned component a coordinator for its replicated inputs, and keeps the rules that could
/// fire on every partition to one.
std::optional<language::Revision> addCoordinators(const Analyses& analyses);

/// What the receiver only accumulates is forwarded or batched once.
std::optional<language::Revision> sendOnce(const Analyses& analyses);

/// Turns the routing of channels, and keys, into plain literals of the message rules. Only the batched channels are
/// left.
std::optional<language::Revision> spellOutRouting(const Analyses& analyses);

/// Numbers batches, applies them in order, and adds what waits for them: held messages, frozen inputs and shares. It
/// may leave some channels for another run of it. The placement is then empty.
std::optional<language::Revision> spellOutBatches(const Analyses& analyses);

}  // namespace perdix::rewrite
