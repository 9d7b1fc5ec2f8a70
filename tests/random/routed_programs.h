#pragma once

#include <string>

#include "tests/random/dice.h"

namespace perdix::test {

/// A node that passes its inputs on by a few rules. Most of those can be routes, and some only look as if they could.
std::string randomRoutedProgram(Dice& dice);

}  // namespace perdix::test
