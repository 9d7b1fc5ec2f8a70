// How operators and keywords are written. The parser and the printer share these tables.
#pragma once

#include <algorithm>
#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "core/language/syntax.h"

namespace perdix::language {

template <class Meaning>
struct Spelling {
    Meaning meaning;
    std::string_view text;
};

inline constexpr auto arrowSpellings = std::to_array<Spelling<RuleKind>>({
    {RuleKind::SameTick, ":-"},
    {RuleKind::NextTick, ":+"},
    {RuleKind::Message, ":~"},
});

inline constexpr auto comparatorSpellings = std::to_array<Spelling<Comparator>>({
    {Comparator::Bind, "="},
    {Comparator::Equal, "=="},
    {Comparator::NotEqual, "!="},
    {Comparator::Less, "<"},
    {Comparator::LessOrEqual, "<="},
    {Comparator::Greater, ">"},
    {Comparator::GreaterOrEqual, ">="},
});

inline constexpr auto binarySpellings = std::to_array<Spelling<Operator>>({
    {Operator::Add, "+"},
    {Operator::Subtract, "-"},
    {Operator::Multiply, "*"},
    {Operator::Divide, "/"},
    {Operator::Remainder, "%"},
});

inline constexpr auto functionSpellings = std::to_array<Spelling<Operator>>({
    {Operator::Min, "min"},
    {Operator::Max, "max"},
    {Operator::Size, "size"},
    {Operator::Union, "union"},
    {Operator::Concat, "concat"},
});

inline constexpr auto propertySpellings = std::to_array<Spelling<PropertyKind>>({
    {PropertyKind::Never, ".never"},
    {PropertyKind::NeverNow, ".never now"},
    {PropertyKind::NeverFinally, ".never finally"},
    {PropertyKind::Sometimes, ".sometimes"},
});

inline constexpr auto aggregateSpellings = std::to_array<Spelling<AggregateKind>>({
    {AggregateKind::Count, "count"},
    {AggregateKind::CountMatches, "count"},
    {AggregateKind::Sum, "sum"},
    {AggregateKind::Min, "min"},
    {AggregateKind::Max, "max"},
    {AggregateKind::Choose, "choose"},
    {AggregateKind::Cert, "cert"},
    {AggregateKind::Index, "index"},
    {AggregateKind::Seal, "seal"},
});

inline constexpr auto placeholderSpellings = std::to_array<Spelling<PlaceholderKind>>({
    {PlaceholderKind::Id, "$id"},
    {PlaceholderKind::Payload, "$payload"},
    {PlaceholderKind::Key, "$key"},
    {PlaceholderKind::Client, "$client"},
});

inline constexpr auto notationSpellings = std::to_array<Spelling<Notation>>({
    {Notation::Compact, "compact"},
    {Notation::Explicit, "explicit"},
});

/// Largest first.
inline constexpr auto timeUnitSpellings = std::to_array<Spelling<std::chrono::microseconds>>({
    {std::chrono::seconds(1), "s"},
    {std::chrono::milliseconds(1), "ms"},
    {std::chrono::microseconds(1), "us"},
});

/// The relation that explicit notation uses to mark a message.
inline constexpr std::string_view delayName = "delay";
/// Added to a sealed relation's name, it names the relation that marks each bundle.
inline constexpr std::string_view sealedSuffix = "Sealed";

/// The relation that holds in a node's first tick after a restart.
inline constexpr std::string_view restartedName = "restarted";
/// The relation by which properties know the nodes that have crashed.
inline constexpr std::string_view crashedName = "crashed";

/// Higher binds tighter.
inline int precedenceOf(Operator op) {
    if (op == Operator::Add || op == Operator::Subtract) return 1;
    return op == Operator::Multiply || op == Operator::Divide || op == Operator::Remainder ? 2 : 3;
}

template <class Meaning, std::size_t size>
std::string_view spell(const std::array<Spelling<Meaning>, size>& table, Meaning meaning) {
    return std::ranges::find(table, meaning, &Spelling<Meaning>::meaning)->text;
}

template <class Meaning, std::size_t size>
std::optional<Meaning> meaningOf(const std::array<Spelling<Meaning>, size>& table, std::string_view text) {
    const auto found = std::ranges::find(table, text, &Spelling<Meaning>::text);
    return found == table.end() ? std::nullopt : std::optional(found->meaning);
}

template <class Meaning, std::size_t size>
std::vector<std::string> wordsOf(const std::array<Spelling<Meaning>, size>& table) {
    std::vector<std::string> words;
    words.reserve(size);
    for (const auto& entry : table) words.emplace_back(entry.text);
    return words;
}

}  // namespace perdix::language
