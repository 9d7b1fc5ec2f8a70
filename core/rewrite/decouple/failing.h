#pragma once

#include "core/language/syntax.h"

namespace perdix::rewrite {

/// Whether the rule could overflow or divide by zero on values that the original never showed it. Adding a constant is
/// left out, since that overflows only on a value that is about to overflow anyway.
bool mayFail(const Rule& rule);

}  // namespace perdix::rewrite
