// The pipes that end a search.
#pragma once

#include "core/engine/evaluate/pipe.h"

namespace perdix::engine {

/// The counter in which a rule's matches are tallied. Unset if they are not, because they expire or last for ever.
std::optional<Counter> counterOf(const RulePlan& plan, const Store& store);

/// Gives the head in the registers its support, or retracts it. Throws PastLimit.
PipePtr conclusionPipe(Registers& registers);

/// Puts the set of what a rule seals into the registers.
PipePtr sealPipe(Registers& registers, Pipe& next);

}  // namespace perdix::engine
