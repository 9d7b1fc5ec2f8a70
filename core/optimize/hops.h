#pragma once

#include "core/optimize/fact_rates.h"

namespace perdix::optimize {

/// The messages on the longest way from a command to its reply, both included, over the rules that most commands use.
/// A cycle is gone round once, and relays are not counted.
int countHops(const FactRates& rates);

/// Whether the component's messages wait, for most commands, until its other half has acknowledged a batch.
bool holdsMessages(const FactRates& rates, ComponentId component);

}  // namespace perdix::optimize
