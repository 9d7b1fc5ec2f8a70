// Bounds far above real use. They turn a runaway input into an error instead of a crash.
#pragma once

#include <cstddef>

namespace perdix::limits {

/// Brackets within brackets, or operators in a row.
inline constexpr int nesting = 200;
inline constexpr std::size_t literalsInBody = 500;
inline constexpr std::size_t attributes = 200;
inline constexpr std::size_t includeDepth = 32;
inline constexpr int nodes = 10'000;
/// In one relation, on one node, in one tick.
inline constexpr std::size_t facts = 20'000'000;

}  // namespace perdix::limits
