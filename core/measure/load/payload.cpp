#include "core/measure/load/payload.h"

namespace perdix::measure::payload {

void writeRest(char* out, std::size_t length, std::int64_t id) {
    std::size_t offset = usualLength;
    for (; offset + usualLength <= length; offset += usualLength)
        std::memcpy(out + offset, blockOf(id, offset).data(), usualLength);
    std::memcpy(out + offset, blockOf(id, offset).data(), length - offset);
}

bool hasRestOf(std::string_view text, std::int64_t id) {
    std::size_t offset = usualLength;
    for (; offset + usualLength <= text.size(); offset += usualLength) {
        if (std::memcmp(text.data() + offset, blockOf(id, offset).data(), usualLength) != 0) return false;
    }
    return std::memcmp(text.data() + offset, blockOf(id, offset).data(), text.size() - offset) == 0;
}

std::int64_t shortNumberOf(std::int64_t id, std::size_t length) {
    return static_cast<std::int64_t>(static_cast<std::uint64_t>(id) * scatter & ((std::uint64_t{1} << 4 * length) - 1));
}

void writeShort(char* out, std::size_t length, std::int64_t number) {
    for (std::size_t index = 0; index < length; ++index)
        out[index] = static_cast<char>('a' + (number >> 4 * index & 15));
}

std::optional<std::int64_t> readShort(std::string_view text) {
    std::int64_t number = 0;
    for (std::size_t index = 0; index < text.size(); ++index) {
        const std::int64_t digit = text[index] - 'a';
        if (digit < 0 || digit > 15) return std::nullopt;
        number |= digit << 4 * index;
    }
    return number;
}

}  // namespace perdix::measure::payload
