#pragma once

#include <string>

#include "tests/random/dice.h"

namespace perdix::test {

/// The rules of one node, with recursion, negation and aggregates, in two languages.
struct LogicProgram {
    /// Its scenario sends the input facts to `node[0]`. Only `later` has a next-tick rule that does more than persist,
    /// and only `told` is sent.
    std::string dedalus;
    /// For clingo. Its one model has the facts of a first tick that takes all the inputs, with `later` and `told`.
    std::string asp;
};

LogicProgram randomLogicProgram(Dice& dice);

}  // namespace perdix::test
