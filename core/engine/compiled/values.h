// The types in which generated C++ holds Dedalus values. docs/internals/compiler.md tells how they are used.
#pragma once

#include <array>
#include <compare>
#include <cstring>
#include <string_view>

#include "core/engine/word.h"

namespace perdix::engine::compiled {

using Integer = std::int64_t;
enum class Address : std::uint32_t {};

/// A string, a tuple or a set that is in the node's heap, as all those in tables are.
template <TypeKind kind>
struct Interned {
    Word handle = 0;

    bool operator==(const Interned&) const = default;
};
using String = Interned<TypeKind::String>;
using Tuple = Interned<TypeKind::Tuple>;
using Set = Interned<TypeKind::Set>;

/// Most values are short, and two comparisons that may overlap cost less than a call.
[[gnu::always_inline]] inline bool areEqual(std::string_view left, std::string_view right) {
    constexpr std::size_t part = 16;
    const std::size_t size = left.size();
    if (size != right.size()) return false;
    if (size < part || size > 2 * part) return left == right;
    return std::memcmp(left.data(), right.data(), part) == 0 &&
           std::memcmp(left.data() + size - part, right.data() + size - part, part) == 0;
}

/// The same values as bytes that lie elsewhere, most often in the message that brought them.
template <TypeKind kind>
struct View {
    std::string_view bytes;

    View() = default;
    explicit View(std::string_view of) : bytes(of.data(), of.size()) {}
    // These copy field by field. A copy of the whole, just after its fields were stored, stalls the processor.
    View(const View& other) : View(other.bytes) {}
    View& operator=(const View& other) {
        bytes = {other.bytes.data(), other.bytes.size()};
        return *this;
    }
    ~View() = default;

    [[gnu::always_inline]] bool operator==(const View& other) const { return areEqual(bytes, other.bytes); }
    auto operator<=>(const View&) const = default;
};
using StringView = View<TypeKind::String>;
using TupleView = View<TypeKind::Tuple>;
using SetView = View<TypeKind::Set>;

/// Stands for a `_`, where an item of a tuple or a set is passed over.
struct Ignored {};

template <class Cell>
inline constexpr TypeKind kindOfCell = std::is_same_v<Cell, Address> ? TypeKind::Address : TypeKind::Integer;
template <TypeKind kind>
inline constexpr TypeKind kindOfCell<Interned<kind>> = kind;
template <TypeKind kind>
inline constexpr TypeKind kindOfCell<View<kind>> = kind;

template <class Cell>
concept IsView = std::is_same_v<Cell, View<kindOfCell<Cell>>>;

inline Word wordOf(Integer number) {
    return static_cast<Word>(number);
}
inline Word wordOf(Address address) {
    return static_cast<Word>(address);
}
template <TypeKind kind>
Word wordOf(Interned<kind> value) {
    return value.handle;
}

template <class Cell>
Cell cellOf(Word word) {
    if constexpr (std::is_scalar_v<Cell>) {
        return static_cast<Cell>(word);
    } else {
        return Cell{word};
    }
}

/// Lets `for` walk a source, which has `bool advance()` and `current()`.
template <class Source>
class Loop {
public:
    struct End {};
    class Iterator {
    public:
        [[gnu::always_inline]] explicit Iterator(Source& source) : source_(source), hasItem_(source.advance()) {}
        [[gnu::always_inline]] auto operator*() const { return source_.current(); }
        [[gnu::always_inline]] void operator++() { hasItem_ = source_.advance(); }
        bool operator==(End /*end*/) const { return !hasItem_; }

    private:
        Source& source_;
        bool hasItem_;
    };

    explicit Loop(const Source& source) : source_(source) {}
    [[gnu::always_inline]] Iterator begin() { return Iterator(source_); }
    End end() const { return {}; }

private:
    Source source_;
};

}  // namespace perdix::engine::compiled
