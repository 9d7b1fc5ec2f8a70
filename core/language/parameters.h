#pragma once

#include "core/language/syntax.h"

namespace perdix::language {

/// Makes the program forget its parameters, so that it prints with their values. A step is judged for those values, so
/// no one may give its result others.
void fixParameters(Program& program);
void fixParameters(Rule& rule);

}  // namespace perdix::language
