// `$payload`: letters that look random. From the first 16 of them, the command's id can be had back.
#pragma once

#include <algorithm>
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

/// For a length of `usualLength` or more.
inline void write(char* out, std::size_t length, std::int64_t id) {
    std::size_t offset = 0;
    for (; offset + usualLength <= length; offset += usualLength)
        std::memcpy(out + offset, blockOf(id, offset).data(), usualLength);
    if (offset < length) std::memcpy(out + offset, blockOf(id, offset).data(), length - offset);
}

/// Unset if the text is no id's payload.
inline std::optional<std::int64_t> idOf(std::string_view text) {
    Halves halves{};
    if (text.size() < usualLength) return std::nullopt;
    std::memcpy(halves.data(), text.data(), usualLength);
    const std::uint64_t low = halves[0] - eightAs;
    const std::uint64_t high = halves[1] - eightAs;
    if (((low | high) & ~lowNibbles) != 0) return std::nullopt;
    const auto id = static_cast<std::int64_t>((low | high << 4) * gather);
    for (std::size_t offset = usualLength; offset < text.size(); offset += usualLength) {
        const std::size_t count = std::min(usualLength, text.size() - offset);
        if (std::memcmp(text.data() + offset, blockOf(id, offset).data(), count) != 0) return std::nullopt;
    }
    return id;
}

/// A shorter payload spells a number of four bits a letter. It comes again only after all others have.
inline std::int64_t shortNumberOf(std::int64_t id, std::size_t length) {
    return static_cast<std::int64_t>(static_cast<std::uint64_t>(id) * scatter & ((std::uint64_t{1} << 4 * length) - 1));
}

inline void writeShort(char* out, std::size_t length, std::int64_t number) {
    for (std::size_t index = 0; index < length; ++index)
        out[index] = static_cast<char>('a' + (number >> 4 * index & 15));
}

/// Unset if the text has another letter.
inline std::optional<std::int64_t> readShort(std::string_view text) {
    std::int64_t number = 0;
    for (std::size_t index = 0; index < text.size(); ++index) {
        const std::int64_t digit = text[index] - 'a';
        if (digit < 0 || digit > 15) return std::nullopt;
        number |= digit << 4 * index;
    }
    return number;
}

}  // namespace perdix::measure::payload
