#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <memory>
#include <stdexcept>
#include <string_view>
#include <type_traits>

namespace perdix {

static_assert(std::endian::native == std::endian::little, "numbers travel as they lie in memory");

/// Bytes from a peer are not what the wire format allows, or a message is too large for it.
class WireError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

template <class T>
concept PlainNumber = std::is_arithmetic_v<T> && !std::is_same_v<T, bool>;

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
        std::ranges::copy(more, prepare(more.size()));
        commit(more.size());
    }
    template <PlainNumber Number>
    void put(Number number) {
        std::memcpy(prepare(sizeof number), &number, sizeof number);
        commit(sizeof number);
    }
    /// The length, and then the bytes.
    void putString(std::string_view text) {
        put(static_cast<std::uint32_t>(text.size()));
        append(text);
    }
    template <PlainNumber Number>
    void overwrite(std::size_t offset, Number number) {
        std::memcpy(storage_.get() + begin_ + offset, &number, sizeof number);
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
    std::string_view take(std::size_t count) {
        if (count > rest_.size()) throw WireError("a frame ends too early");
        const std::string_view taken = rest_.substr(0, count);
        rest_.remove_prefix(count);
        return taken;
    }
    template <PlainNumber Number>
    Number get() {
        std::array<char, sizeof(Number)> bytes{};
        take(bytes.size()).copy(bytes.data(), bytes.size());
        return std::bit_cast<Number>(bytes);
    }
    std::string_view getString() { return take(get<std::uint32_t>()); }
    void expectEnd() const {
        if (!rest_.empty()) throw WireError("a frame has bytes left over");
    }

private:
    std::string_view rest_;
};

}  // namespace perdix
