// What one way of partitioning a component does to its work, whatever the number of partitions.
#pragma once

#include "core/language/placement.h"
#include "core/optimize/fact_rates.h"
#include "core/optimize/key_spread.h"

namespace perdix::optimize {

struct Keying {
    KeySpread spread;
    /// The time that it adds to the keyed work, and the time that every partition spends in full.
    Rates gating;
    Rates repeated;
    /// The facts that come in batches, and that their sender packs for every partition.
    Rates copied;
    /// The inputs that a coordinator puts in order. Unset without one.
    std::optional<Rates> coordinated;
    /// The key of each input from clients is one of its columns.
    bool routesByColumns = true;
};

/// The partitioning may be the component's own, or one that it could have.
Keying keyingOf(const FactRates& rates, ComponentId component, const language::Partitioning& partitioning);

}  // namespace perdix::optimize
