#pragma once

#include <cstdint>
#include <string>

namespace perdix::test {

enum class Shape : std::uint8_t {
    /// A component for each ten rules.
    Components,
    /// One component, in which each ten rules stand alone.
    Independent,
    /// One component, in which each ten rules feed the next, and all read one unkeyed epoch.
    Chain,
};

std::string programOf(Shape shape, int rules);

}  // namespace perdix::test
