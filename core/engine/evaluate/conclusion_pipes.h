// The pipes that end a search.
#pragma once

#include "core/engine/evaluate/head.h"
#include "core/engine/evaluate/pipe.h"

namespace perdix::engine {

/// Gives the head in the registers its support, or retracts it. Throws PastLimit.
PipePtr conclusionPipe(Registers& registers);

/// Puts the set of what a rule seals into the registers.
PipePtr sealPipe(Registers& registers, Pipe& next);

}  // namespace perdix::engine
