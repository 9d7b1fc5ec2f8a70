#pragma once

#include <string>

#include "tests/random/dice.h"

namespace perdix::test {

/// Values lie in [0, changingDomain).
inline constexpr int changingDomain = 4;

/// A program whose `node[0]` has facts that come and go, under recursion, negation and aggregates. All its inputs take
/// integers, and it sends to a client and to `peer[0]`, which can tell a repeat.
std::string randomChangingProgram(Dice& dice);

}  // namespace perdix::test
