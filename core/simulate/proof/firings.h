// Which rules did something in one step of a run.
#pragma once

#include <cstddef>
#include <set>

#include "core/language/checked_program.h"

namespace perdix::simulate {

class Prover;

/// The rules that fired in the ticks of a step. A rule fires if its body has a match that it lacked a tick before, or
/// one that uses a message or a timer of this tick. A rule that only keeps a fact, or that goes on deriving the same
/// fact from the same state, does not fire. Throws what a query throws.
std::set<RuleRef> rulesFiredAt(const Prover& prover, std::size_t step);

}  // namespace perdix::simulate
