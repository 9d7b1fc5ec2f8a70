// Finds the columns that hold serial numbers, such as the slots of a log. Here that is the first of `assigned`, and
// every column to which it is then copied:
//
//   queued(command, index<>) :- request(command)
//   assigned(end + 1 + i, command) :- queued(command, i), last(end)
//
// Few facts are likely to share such a number. It is a guess. A wrong one costs time and steps, but gives no wrong
// fact.
#pragma once

#include <set>

#include "core/language/checked_program.h"

namespace perdix::generate {

using SerialColumns = std::set<std::pair<RelationId, std::size_t>>;

SerialColumns serialColumnsOf(const CheckedProgram& program);

}  // namespace perdix::generate
