#pragma once

#include <cstdint>
#include <set>
#include <stop_token>

#include "core/language/limits.h"
#include "core/simulate/simulation.h"

namespace perdix::simulate {

struct PlayOptions {
    /// Of all nodes together. Without it, the program's limit on ticks holds.
    std::optional<std::uint64_t> maxTicks;
    FaultBounds faults;
    std::stop_token stop;
    /// These stay in flight: they are neither delivered nor dropped.
    std::set<MessageId> held;
};

/// Plays the rest of the scenario on a schedule that the simulation's seed alone decides. Returns false if it was
/// stopped, or the ticks ran out, while there was still news.
bool playScenario(Simulation& simulation, const PlayOptions& options);

}  // namespace perdix::simulate
