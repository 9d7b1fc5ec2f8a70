// Code for rows of a width that is known when it is compiled has no loops over cells, and is about twice as fast.
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <type_traits>
#include <vector>

namespace perdix::engine {

inline constexpr std::size_t anyWidth = std::dynamic_extent;

template <class Item, std::size_t width>
using Several =
    std::conditional_t<width == anyWidth, std::vector<Item>, std::array<Item, width == anyWidth ? 0 : width>>;

template <std::size_t width, class Item>
Several<Item, width> several(const std::vector<Item>& items) {
    Several<Item, width> result{};
    if constexpr (width == anyWidth) result.resize(items.size());
    std::copy_n(items.begin(), result.size(), result.begin());
    return result;
}

/// Calls `use` with the width as a compile-time constant, which for wide rows is `anyWidth`.
template <std::size_t tried = 0, class Use>
auto withWidth(std::size_t width, const Use& use) {
    constexpr std::size_t widestUnrolled = 7;
    if constexpr (tried > widestUnrolled) {
        return use(std::integral_constant<std::size_t, anyWidth>());
    } else {
        return width == tried ? use(std::integral_constant<std::size_t, tried>()) : withWidth<tried + 1>(width, use);
    }
}

}  // namespace perdix::engine
