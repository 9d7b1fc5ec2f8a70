#pragma once

#include <string>

#include "tests/random/dice.h"

namespace perdix::test {

/// A program whose `node[0]` collects facts by an id, aggregates them, answers and clears. Many have a slip, by which
/// they look beyond one id or act in a tick without input, so that a compiled node must not share a table for them.
std::string randomKeyedProgram(Dice& dice);

}  // namespace perdix::test
