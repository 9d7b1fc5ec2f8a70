#include "core/generate/names.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <sstream>

namespace perdix::generate {
namespace {

/// The words of C++ and of its GNU dialect, then those of runtime/compiled/prelude.h, then those that we generate.
constexpr std::string_view reservedText =
    "alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t char32_t class "
    "co_await co_return co_yield compl concept const const_cast consteval constexpr constinit continue decltype "
    "default defined delete do double dynamic_cast else enum explicit export extern false final float for friend goto "
    "if import inline int likely long maybe_unused module mutable namespace new noexcept not not_eq nullptr operator "
    "or or_eq override private protected public register reinterpret_cast requires return short signed sizeof static "
    "static_assert static_cast struct switch template this thread_local throw true try typedef typeid typename typeof "
    "union unlikely unsigned using virtual void volatile wchar_t while xor xor_eq "
    "Address Calculation ChannelOf Few Groups HandlerPorts Handlers Ignored Integer noRow Operator Search "
    "SearchFunction Set SetView SharedTable Stance String StringView TableOf Tuple TupleView "
    "PastLimit channels collect compiledProgram ComponentHandlers components handle limit kept makeHandlers node "
    "perdix "
    "perdixCompiledProgram ports "
    "protocol searches share std tables";

const Names& reservedWords() {
    static const Names words = [] {
        std::istringstream text{std::string(reservedText)};
        return Names(std::istream_iterator<std::string>(text), {});
    }();
    return words;
}

bool isLetterOrDigit(char byte) {
    return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z') || (byte >= '0' && byte <= '9');
}

struct Character {
    std::string_view bytes;
    char32_t code = 0;
};

/// The text is valid UTF-8, since it was loaded.
std::vector<Character> charactersOf(std::string_view text) {
    std::vector<Character> characters;
    while (!text.empty()) {
        const auto lead = static_cast<unsigned char>(text.front());
        const auto ones = static_cast<unsigned>(std::countl_one(lead));
        Character character{text.substr(0, std::max(ones, 1U)), lead & (0x7FU >> ones)};
        for (const char byte : character.bytes.substr(1))
            character.code = character.code << 6U | (static_cast<unsigned char>(byte) & 0x3FU);
        characters.push_back(character);
        text.remove_prefix(character.bytes.size());
    }
    return characters;
}

bool isWithin(char32_t code, std::initializer_list<std::pair<char32_t, char32_t>> ranges) {
    return std::ranges::any_of(ranges, [&](const auto& range) { return range.first <= code && code <= range.second; });
}

/// Latin, Greek and Cyrillic letters, which every compiler takes as they are.
bool isCommonLetter(char32_t code) {
    return isWithin(code, {{0xC0, 0xD6}, {0xD8, 0xF6}, {0xF8, 0x17E}, {0x391, 0x3A1}, {0x3A3, 0x3C9}, {0x400, 0x45F}});
}

/// A `_` at the start, or two in a row, would make a name that belongs to the compiler.
std::string spellingOf(std::string_view name) {
    std::string spelling;
    for (const auto& [bytes, code] : charactersOf(name)) {
        if (isLetterOrDigit(bytes.front()) || isCommonLetter(code)) {
            spelling += bytes;
        } else if (code == '\'') {
            spelling += "Prime";
        } else if (bytes.size() > 1) {
            spelling += fmt::format("u{:04X}", static_cast<std::uint32_t>(code));
        } else if (!spelling.empty() && spelling.back() != '_') {
            spelling += '_';
        }
    }
    return spelling.empty() || (spelling.front() >= '0' && spelling.front() <= '9') ? "n" + spelling : spelling;
}

}  // namespace

Identifiers Identifiers::within(const Identifiers& outer) {
    Identifiers inner(outer.all_);
    inner.outer_ = &outer;
    return inner;
}

std::string Identifiers::take(std::string_view wanted) {
    std::string stem = spellingOf(wanted);
    if (reservedWords().contains(stem)) stem += '_';
    std::string name = stem;
    for (int number = 2; isTaken(name) || reservedWords().contains(name); ++number)
        name = stem + std::to_string(number);
    taken_.insert(name);
    all_.insert(name);
    return name;
}

std::string fileStemFor(std::string_view name) {
    constexpr std::size_t longest = 60;
    std::string stem;
    for (const char byte : name.substr(0, longest))
        stem += !isLetterOrDigit(byte) ? '_' : byte >= 'A' && byte <= 'Z' ? static_cast<char>(byte - 'A' + 'a') : byte;
    return stem;
}

std::string literalOf(std::string_view bytes) {
    std::string literal = "\"";
    for (const char byte : bytes) {
        // A `?` could begin a trigraph. An octal escape ends after three digits, whatever follows.
        if (byte == '"' || byte == '\\' || byte == '?') {
            literal += {'\\', byte};
        } else if (byte >= ' ' && byte <= '~') {
            literal += byte;
        } else {
            literal += fmt::format("\\{:03o}", static_cast<unsigned char>(byte));
        }
    }
    return literal + '"';
}

std::string commentFor(std::string_view text) {
    std::string comment;
    for (const auto& [bytes, code] : charactersOf(text)) {
        const bool isControl = isWithin(
            code, {{0, 0x1F}, {0x7F, 0x9F}, {0x61C, 0x61C}, {0x200B, 0x200F}, {0x2028, 0x202E}, {0x2066, 0x2069}});
        comment += isControl ? fmt::format("<U+{:04X}>", static_cast<std::uint32_t>(code)) : std::string(bytes);
    }
    const std::string_view shown = std::string_view(comment).substr(0, comment.find_last_not_of(' ') + 1);
    return shown.ends_with('\\') || shown.ends_with("?\?/") ? comment + " ." : comment;
}

}  // namespace perdix::generate
