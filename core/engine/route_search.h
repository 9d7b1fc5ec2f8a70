// Evaluates a linear rule on a row whose cells are symbols. routes.h says what for.
#pragma once

#include <map>
#include <variant>

#include "core/engine/plan.h"
#include "core/engine/routes.h"

namespace perdix::engine {

/// What `partition` gives for an address and a column.
struct OwnerSymbol {
    std::variant<Word, MessageColumn> address;
    MessageColumn key;

    bool operator==(const OwnerSymbol&) const = default;
};
/// A word is a constant.
using Symbol = std::variant<Word, MessageColumn, OwnerSymbol>;

/// The messages that have the `required` words in those columns, and do not have all the words of any `excluded`.
struct MessageCondition {
    using Words = std::map<std::size_t, Word>;

    Words required;
    std::vector<Words> excluded;

    bool operator==(const MessageCondition&) const = default;
    /// If so, no message meets both.
    bool contradicts(const MessageCondition& other) const;
};

/// A row that holds for each message that meets the condition.
struct SymbolicRow {
    std::vector<Symbol> cells;
    MessageCondition condition;

    bool operator==(const SymbolicRow&) const = default;
};

/// More would take too long to find, and to try on each message.
inline constexpr std::size_t mostRoutes = 1024;
/// Each is tried on every message, where the engine would make one lookup.
inline constexpr std::size_t mostConditions = 32;

/// The head of each match. Unset if the rule does more with a column than symbols can stand for, reads facts that may
/// change, or may fail. Also unset if it would take more than the steps that are left, of which each row takes one.
std::optional<std::vector<SymbolicRow>> symbolicHeadsOf(const RulePlan& linearRule, const SymbolicRow& source,
                                                        Store& store, std::int64_t& stepsLeft);

}  // namespace perdix::engine
