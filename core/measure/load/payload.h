// `$payload`: letters that look random. From the first 16 of them, the command's id can be had back.
#pragma once

#include <array>
#include <cstdint>
#include <cstring>
#include <optional>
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

/// The length of a bare `$payload`, and the least that names a command.
inline constexpr std::size_t usualLength = sizeof(Halves);

/// The letters from `offset` on.
inline Halves blockOf(std::int64_t id, std::size_t offset) {
    constexpr std::uint64_t stride = 0xBF58476D1CE4E5B9;
    const std::uint64_t bits = (static_cast<std::uint64_t>(id) + offset * stride) * scatter;
    return {(bits & lowNibbles) + eightAs, (bits >> 4 & lowNibbles) + eightAs};
}

/// The letters after the first `usualLength`. They are apart, so that the usual payload takes only a few instructions.
void writeRest(char* out, std::size_t length, std::int64_t id);
bool hasRestOf(std::string_view text, std::int64_t id);

/// For a length of `usualLength` or more.
inline void write(char* out, std::size_t length, std::int64_t id) {
    const auto [low, high] = blockOf(id, 0);
    std::memcpy(out, &low, sizeof low);
    std::memcpy(out + sizeof low, &high, sizeof high);
    if (length > usualLength) writeRest(out, length, id);
}

/// For a text of `usualLength` or more. It gives 0 if that is no id's payload.
inline std::int64_t idOf(std::string_view text) {
    Halves halves{};
    std::memcpy(halves.data(), text.data(), usualLength);
    const std::uint64_t low = halves[0] - eightAs;
    const std::uint64_t high = halves[1] - eightAs;
    if (((low | high) & ~lowNibbles) != 0) return 0;
    const auto id = static_cast<std::int64_t>((low | high << 4) * gather);
    return text.size() == usualLength || hasRestOf(text, id) ? id : 0;
}

/// A shorter payload spells a number of four bits a letter. It comes again only after all others have.
std::int64_t shortNumberOf(std::int64_t id, std::size_t length);
void writeShort(char* out, std::size_t length, std::int64_t number);
/// Unset if the text has another letter.
std::optional<std::int64_t> readShort(std::string_view text);

}  // namespace perdix::measure::payload
