#pragma once

#include "core/language/checked_program.h"

namespace perdix::analysis {

/// Whether one fact of the relation may matter to both rules. It cannot if their patterns and comparisons contradict
/// each other, as `transfer(a, a)` and `transfer(a, b), a != b` do.
bool mayReadSameFact(const CheckedProgram& program, const Rule& one, const Rule& other, RelationId relation);

}  // namespace perdix::analysis
