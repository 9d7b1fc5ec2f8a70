#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "core/language/checked_program.h"

namespace perdix {

enum class RewriteKind : std::uint8_t {
    Split,
    Mutual,
    Functional,
    Monotonic,
    StateMachine,
    Asymmetric,
    Cohash,
    Dependencies,
    Partial
};

/// In the order in which a step that names no kind tries them.
inline constexpr std::array decouplingKinds = {RewriteKind::Mutual, RewriteKind::Functional, RewriteKind::Monotonic,
                                               RewriteKind::StateMachine, RewriteKind::Asymmetric};
inline constexpr std::array partitioningKinds = {RewriteKind::Cohash, RewriteKind::Dependencies, RewriteKind::Partial};

/// As steps spell it: `mutual`.
std::string_view nameOf(RewriteKind kind);
/// For people: "mutually independent".
std::string_view describe(RewriteKind kind);

/// A word of a step, with its place for error messages.
struct StepWord {
    std::string text;
    SourceRange range;
};

/// `tally` is all of a component's rules for that relation, and `tally/2` the second of them.
struct RuleName {
    StepWord relation;
    std::optional<int> ordinal;
};

struct SplitStep {
    StepWord component;
    RuleName rule;
    StepWord name;
};

struct DecoupleStep {
    StepWord component;
    StepWord into;
    std::optional<RewriteKind> kind;
    std::vector<RuleName> rules;
};

struct KeyName {
    StepWord relation;
    StepWord attribute;
};

struct PartitionStep {
    StepWord component;
    int count = 2;
    std::optional<RewriteKind> kind;
    std::optional<KeyName> key;
};

using Step = std::variant<SplitStep, DecoupleStep, PartitionStep>;

const StepWord& componentOf(const Step& step);
std::string toString(const RuleName& name);
std::string toString(const KeyName& name);
/// One line of a recipe.
std::string toString(const Step& step);

}  // namespace perdix
