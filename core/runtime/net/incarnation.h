#pragma once

#include <cstdint>

namespace perdix::runtime {

/// Tells the processes that have stood for one node apart. It counts the node's restarts.
enum class Incarnation : std::uint32_t {};
inline constexpr Incarnation firstIncarnation{0};

inline Incarnation successorOf(Incarnation incarnation) {
    return Incarnation{static_cast<std::uint32_t>(incarnation) + 1};
}

}  // namespace perdix::runtime
