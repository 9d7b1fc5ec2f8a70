#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <memory>
#include <string_view>
#include <type_traits>

#include "core/language/failure.h"

namespace perdix::runtime {

static_assert(std::endian::native == std::endian::little, "numbers travel as they lie in memory");

/// Bytes from a peer are not what the wire format allows, or a message is too large for it.
class WireError : public Failure {
public:
    using Failure::Failure;
};

/// Out of line, which keeps the loops that may call it small.
[[noreturn]] void throwWireError(const char* what);

template <class T>
concept PlainNumber = std::is_arithmetic_v<T> && !std::is_same_v<T, bool>;

/// These return the end of what they wrote.
template <PlainNumber Number>
char* putNumber(char* out, Number number) {
    std::memcpy(out, &number, sizeof number);
    return out + sizeof number;
}

[[gnu::always_inline]] inline char* putBytes(char* out, std::string_view bytes) {
    // Most values and rows are short, and two moves that may overlap cost less than a call.
    constexpr std::size_t move = 16;
    const std::size_t size = bytes.size();
    if (size < move || size > 2 * move) return std::ranges::copy(bytes, out).out;
    std::memcpy(out, bytes.data(), move);
    std::memcpy(out + size - move, bytes.data() + size - move, move);
    return out + size;
}

/// Bytes that are added at the back and taken from the front. It allocates only to grow, and never fills what it
/// allocates, so room that is not used costs no memory.
class ByteQueue {
public:
    std::string_view bytes() const { return {storage_.get() + begin_, size()}; }
    std::size_t size() const { return end_ - begin_; }
    bool empty() const { return begin_ == end_; }

    /// Room for so many more bytes, which count once they are committed.
    char* prepare(std::size_t count) {
        if (capacity_ - end_ < count) makeRoom(count);
        return storage_.get() + end_;
    }
    void commit(std::size_t count) { end_ += count; }
    void consume(std::size_t count) {
        begin_ += count;
        if (empty()) clear();
    }
    void truncate(std::size_t newSize) { end_ = begin_ + newSize; }
    void clear() { begin_ = end_ = 0; }

    void append(std::string_view more) {
        putBytes(prepare(more.size()), more);
        commit(more.size());
    }
    template <PlainNumber Number>
    void put(Number number) {
        putNumber(prepare(sizeof number), number);
        commit(sizeof number);
    }
    /// The length, and then the bytes.
    void putString(std::string_view text) {
        put(static_cast<std::uint32_t>(text.size()));
        append(text);
    }
    template <PlainNumber Number>
    void overwrite(std::size_t offset, Number number) {
        putNumber(storage_.get() + begin_ + offset, number);
    }

private:
    void makeRoom(std::size_t count);

    std::unique_ptr<char[]> storage_;
    std::size_t capacity_ = 0;
    std::size_t begin_ = 0;
    std::size_t end_ = 0;
};

/// Reads what a ByteQueue wrote, and throws WireError rather than read past the end.
class ByteReader {
public:
    explicit ByteReader(std::string_view bytes) : rest_(bytes) {}

    std::string_view rest() const { return rest_; }
    [[gnu::always_inline]] std::string_view take(std::size_t count) {
        if (count > rest_.size()) throwWireError("a frame ends too early");
        const std::string_view taken = rest_.substr(0, count);
        rest_.remove_prefix(count);
        return taken;
    }
    template <PlainNumber Number>
    [[gnu::always_inline]] Number get() {
        Number number{};
        std::copy_n(take(sizeof number).begin(), sizeof number, reinterpret_cast<char*>(&number));
        return number;
    }
    [[gnu::always_inline]] std::string_view getString() { return take(get<std::uint32_t>()); }
    void expectEnd() const {
        if (!rest_.empty()) throwWireError("a frame has bytes left over");
    }

private:
    std::string_view rest_;
};

}  // namespace perdix::runtime
