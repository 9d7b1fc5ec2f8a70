#pragma once

#include "core/rewrite/variant.h"
#include "tests/random/dice.h"

namespace perdix::test {

/// A cut, a key or a split as a user might pick it, of any component, and whether it holds or not. It names no kind.
Step randomStep(const Variant& variant, Dice& dice);

/// The kinds that the step may name. A split has only one, and does not name it.
std::vector<RewriteKind> kindsFor(const Step& step);

}  // namespace perdix::test
