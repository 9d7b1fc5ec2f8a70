#pragma once

#include <span>

namespace perdix::engine::compiled {

class Search;

/// One join order of one rule, as generated C++. It takes the place of a Pipeline.
using SearchFunction = void (*)(Search&);

/// For each rule of a component's strata in turn: one for each delta rule, then the whole body's, then the fused
/// reader's. One that is null is interpreted, and so are all if the list is empty.
using SearchFunctions = std::span<const SearchFunction>;

/// How many a rule has besides those of its delta rules.
inline constexpr std::size_t furtherSearchFunctions = 2;

}  // namespace perdix::engine::compiled
