// Small questions about the engine's plans, which matter only for compiling them.
#pragma once

#include "core/engine/plan_queries.h"

namespace perdix::generate {

/// The time that a C++ compiler takes for nested loops grows much faster than their number.
bool isTooLongToCompile(const engine::RulePlan& rule);

/// Whether the instruction may succeed in more ways than one.
bool isLoop(const engine::Instruction& instruction);

/// Whether it has a calculation that may overflow or divide by zero.
bool canFail(const engine::Instruction& instruction);

/// A failed calculation is an error only if the rest of the body holds. This says whether the rest can be taken to
/// hold, since all that might not needs the failed result. A handler can then report the error on the spot.
bool failsOnTheSpot(const engine::Instructions& instructions);

}  // namespace perdix::generate
