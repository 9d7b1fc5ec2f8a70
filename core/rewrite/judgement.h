#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/language/diagnostic.h"
#include "core/rewrite/step.h"

namespace perdix {

enum class Condition : std::uint8_t {
    NoTickClock,
    OwnLayout,
    NoCommonRelation,
    StayingReadsNothingMoved,
    MovingReadsNothingStaying,
    NoAggregateOrNegation,
    OneAtom,
    BundlesStayWhole,
    MessagesStillCollapse,
    LogBeforeMessages,
    KeysAgree,
    PlainMessageRule,
};

/// What the condition asks, as a sentence for a checklist: "The halves read no common relation".
std::string_view describe(Condition condition);

/// One way in which a program breaks a condition.
struct Objection {
    /// In plain words, with names in backticks.
    std::string reason;
    /// The rules that break it, the most telling first.
    std::vector<RuleRef> rules;
    /// What would work instead; may be empty.
    std::string advice;
    Condition condition = Condition::NoTickClock;
};

/// The attribute that decides which partition owns a relation's facts.
struct Key {
    RelationId relation;
    std::size_t column = 0;
};

/// One kind of rewrite, judged for one step.
struct Judgement {
    RewriteKind kind = RewriteKind::Split;
    ComponentId component;
    /// All that was checked, met or not.
    std::vector<Condition> conditions;
    std::vector<Objection> objections;
    /// The rules that would move or be split.
    std::vector<RuleRef> rules;
    /// For a partitioning, the key of each relation that needs one.
    std::vector<Key> keys;

    bool holds() const { return objections.empty(); }
    bool meets(Condition condition) const;
    /// Records that a condition was checked, and how it is broken, if it is.
    void record(Condition condition, std::vector<Objection> found);
};

/// Each objection as an error at its first rule, with notes at the others.
Diagnostics explain(const Judgement& judgement, const CheckedProgram& program);

}  // namespace perdix
