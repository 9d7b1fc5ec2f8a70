#pragma once

#include <cstdint>
#include <optional>
#include <set>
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
    NoNegation,
    OnlyThresholds,
    OnlyGrows,
    StateMachine,
    StartsAlike,
    ResultsFlowBack,
    BatchesStayInOrder,
    KeysAgree,
    MessagesKeepKey,
    SomeInputKeyed,
    PartitionsKeepKeys,
    PlainMessageRule,
};

/// What the condition asks, as a sentence for a checklist: "Each relation is read by one half only".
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
    /// The relation that it is about, if that is not the head of its first rule.
    std::optional<RelationId> subject{};
};

/// One thing that shows a condition to be met.
struct Evidence {
    Condition condition = Condition::NoTickClock;
    /// In plain words, with names in backticks.
    std::string reason;
    std::vector<RuleRef> rules;
};

/// A claim of an `.assume` line that a step rests on.
struct Assumption {
    /// Completes "assuming that …".
    std::string claim;
    SourceRange range;
};

/// Something that a step does not keep, though it holds.
struct Caution {
    /// Whole sentences, with names in backticks.
    std::string text;
    SourceRange range;
};

/// One of the few places that together stand in the way of a step.
struct Blocker {
    RelationId relation;
    /// One sentence, with names in backticks.
    std::string reason;
    /// Those that make the relation a blocker.
    std::vector<RuleRef> rules;
};

inline constexpr std::size_t mostBlockers = 3;
inline constexpr std::size_t longestSummary = 200;

/// What decides which partition owns a relation's facts.
struct Key {
    RelationId relation;
    /// The first attribute that the function reads, by which a step names the key.
    std::size_t column = 0;
    KeyFunction function = KeyFunction::ofColumn(column);
};

Key keyOf(RelationId relation, const KeyFunction& function);

/// One kind of rewrite, judged for one step.
struct Judgement {
    RewriteKind kind = RewriteKind::Split;
    ComponentId component;
    /// All that was decided, met or not. Where one is broken, others may be left undecided.
    std::vector<Condition> conditions;
    std::vector<Objection> objections;
    /// The rules that would move or be split.
    std::vector<RuleRef> rules;
    /// For a partitioning, the key of each relation that needs one.
    std::vector<Key> keys;
    /// For a partial one, the inputs that every partition gets.
    std::set<RelationId> replicated;
    /// It counts only for conditions that are met.
    std::vector<Evidence> evidence;
    std::vector<Assumption> assumptions;
    std::vector<Caution> cautions{};
    /// Why it holds, or why not: one sentence of at most `longestSummary` characters, with names in backticks.
    std::string summary{};
    /// For a refusal: a smallest conflict, of at most `mostBlockers` relations.
    std::vector<Blocker> blockers{};
    /// Those of the conditions that are met only because the program has nothing that they are about, such as logs.
    std::set<Condition> vacuous{};
    /// One of its assumptions is that the component never restarts.
    bool forbidsRestart = false;
    /// If it holds: what one dead machine takes down, before and after. Whole sentences, with names in backticks.
    std::string deadMachine{};

    bool holds() const { return objections.empty(); }
    bool meets(Condition condition) const;
    /// Records that a condition was checked, and how it is broken, if it is.
    void record(Condition condition, std::vector<Objection> found);
    void support(Condition condition, std::string reason, std::vector<RuleRef> deciding);
    /// The rules that break a condition, or that show it to be met, or else all that were looked at.
    std::vector<RuleRef> rulesDeciding(Condition condition, const CheckedProgram& program) const;
};

/// Each objection as an error at its first rule, with notes at the others.
Diagnostics explain(const Judgement& judgement, const CheckedProgram& program);
/// The summary as an error, a note at each blocker, and what would work instead.
Diagnostics explainBriefly(const Judgement& judgement, const CheckedProgram& program);

}  // namespace perdix
