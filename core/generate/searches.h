#pragma once

#include <set>

#include "core/generate/symbols.h"

namespace perdix::generate {

/// Writes a function for each join order of the component's rules, and the array `searches` that lists them. It leaves
/// out the rules at these positions, which never run in the engine but in the first tick after a restart. It also
/// leaves facts and very long rules to the interpreter.
void writeSearches(ComponentSymbols& symbols, const std::set<std::size_t>& leftOut, CodeWriter& out);

}  // namespace perdix::generate
