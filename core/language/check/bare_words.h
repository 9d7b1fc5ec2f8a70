#pragma once

#include "core/language/checked_program.h"
#include "core/language/diagnostic.h"

namespace perdix::language {

/// Warns of each variable that is plainly meant as a constant, as `blue` is in `colour(X, blue)`.
void warnOfBareWords(const CheckedProgram& program, Diagnostics& diagnostics);

}  // namespace perdix::language
