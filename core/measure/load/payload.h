// `$payload`: 16 letters that look random, and from which the command's id can be had back.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string>
#include <string_view>

namespace perdix::measure::payload {

/// The letters, as they lie in memory.
using Halves = std::array<std::uint64_t, 2>;

/// Multiplying by an odd number scatters the ids, and multiplying by its inverse gathers them again.
inline constexpr std::uint64_t scatter = 0x9E3779B97F4A7C15;
inline constexpr std::uint64_t gather = 0xF1DE83E19937733D;
static_assert(scatter * gather == 1);

/// Each letter holds four bits, and eight letters are made at once.
inline constexpr std::uint64_t lowNibbles = 0x0F0F0F0F0F0F0F0F;
inline constexpr std::uint64_t eightAs = 0x6161616161616161;

inline Halves of(std::int64_t id) {
    const std::uint64_t bits = static_cast<std::uint64_t>(id) * scatter;
    return {(bits & lowNibbles) + eightAs, (bits >> 4 & lowNibbles) + eightAs};
}

inline std::string textOf(std::int64_t id) {
    const auto letters = std::bit_cast<std::array<char, sizeof(Halves)>>(of(id));
    return {letters.begin(), letters.end()};
}

/// Unset if the text is no id's payload.
inline std::optional<std::int64_t> idOf(std::string_view text) {
    Halves halves{};
    if (text.size() != sizeof halves) return std::nullopt;
    std::memcpy(halves.data(), text.data(), sizeof halves);
    const std::uint64_t low = halves[0] - eightAs;
    const std::uint64_t high = halves[1] - eightAs;
    if (((low | high) & ~lowNibbles) != 0) return std::nullopt;
    return static_cast<std::int64_t>((low | high << 4) * gather);
}

}  // namespace perdix::measure::payload
