#pragma once

#include "core/language/checked_program.h"

namespace perdix::language {

/// Fills in the deprecated members of `Rule` and `Component` from the placement and the provenance. Only clients of
/// the released library read them.
void fillDeprecatedMarks(CheckedProgram& program);

}  // namespace perdix::language
