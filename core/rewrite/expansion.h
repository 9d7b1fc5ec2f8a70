// Spells out what steps leave folded. These run in this order, each on a checked program.
#pragma once

#include "core/analysis/analyses.h"

namespace perdix {

/// Clients know one address for each instance. Where they send to a partitioned component, its rules go to a new
/// component, and a relay stays at that address.
Program addRelays(const Analyses& analyses);

/// Turns redirects and keys into plain literals of the message rules.
Program spellOutRouting(const Analyses& analyses);

}  // namespace perdix
