#pragma once

#include <cstdint>

#include "core/simulate/simulation.h"

namespace perdix {

struct PlayOptions {
    std::uint64_t seed = 0;
    /// Of all nodes together.
    std::uint64_t maxTicks = 20'000;
};

/// Plays the scenario on a schedule that the seed alone decides. Returns false if the ticks ran out while there was
/// still news. Throws RuleFailure.
bool playScenario(Simulation& simulation, const PlayOptions& options);

}  // namespace perdix
