// The syntax tree. Both notations parse to it: locations and times are gone, and a rule's kind says what they said.
#pragma once

#include <chrono>
#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <variant>
#include <vector>

#include "core/language/builtins.h"
#include "core/language/id.h"
#include "core/language/key_function.h"
#include "core/language/source.h"
#include "core/language/type.h"
#include "core/language/value.h"

namespace perdix {

enum class Notation : std::uint8_t { Compact, Explicit };

struct Term;

struct Variable {
    std::string name;
};

struct Wildcard {};

struct Operation {
    Operator op = Operator::Add;
    std::vector<Term> operands;
};

enum class AggregateKind : std::uint8_t { Count, CountMatches, Sum, Min, Max, Choose, Cert, Index, Seal };

struct Aggregate {
    AggregateKind kind = AggregateKind::Count;
    std::vector<Term> operands;
    /// The `r` of `seal<r>`.
    std::string sealedRelation;
};

enum class PlaceholderKind : std::uint8_t { Id, Payload, Key, Client };

/// `$id`, `$payload`, `$client` or `$key(1000, zipf 0.99)` in a workload.
struct Placeholder {
    PlaceholderKind kind = PlaceholderKind::Id;
    std::int64_t keyCount = 0;
    std::optional<double> zipfSkew;

    bool operator==(const Placeholder&) const = default;
};

struct Term {
    std::variant<Wildcard, Variable, Value, Operation, Aggregate, Placeholder> node;
    SourceRange range;

    template <class Kind>
    const Kind* as() const {
        return std::get_if<Kind>(&node);
    }
};

struct Atom {
    std::string name;
    std::vector<Term> arguments;
    bool negated = false;
    /// Means the built-in or component list even where a relation of the program hides it: `$self(me)`.
    bool predefined = false;
    SourceRange range;
    /// What the name refers to. The checker fills it in.
    std::variant<std::monostate, RelationId, BuiltIn> meaning;

    const RelationId* relation() const { return std::get_if<RelationId>(&meaning); }
    const BuiltIn* builtIn() const { return std::get_if<BuiltIn>(&meaning); }
};

/// `Bind` is `=`, which binds or compares; `Equal` is `==`, which only compares.
enum class Comparator : std::uint8_t { Bind, Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual };

struct Comparison {
    Comparator comparator = Comparator::Equal;
    Term left;
    Term right;
    SourceRange range;
};

using Literal = std::variant<Atom, Comparison>;

/// Comments as written, with their markers. An empty entry in `before` is a blank line.
struct Comments {
    std::vector<std::string> before;
    std::string after;
};

enum class RuleKind : std::uint8_t { SameTick, NextTick, Message };

// The deprecated members below are only filled in for clients of the released library. The pragma keeps
// compilers from warning of them in the implicit constructors, and their initialisers do so for a client's
// `Component{}`.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wdeprecated-declarations"

enum class RuleOrigin : std::uint8_t {
    User,
    /// The user wrote `.persist r`.
    PersistDirective,
    Forwarder [[deprecated("see RuleRole in provenance.h")]],
    Alias [[deprecated("see RuleRole in provenance.h")]],
    Routing [[deprecated("see RuleRole in provenance.h")]],
    Mirror [[deprecated("see RuleRole in provenance.h")]],
    Batch [[deprecated("see Placement::Channel")]],
    AcknowledgedBatch [[deprecated("see Placement::Channel")]],
    CoordinatedBatch [[deprecated("see Placement::Channel")]],
    Mechanism [[deprecated("see RuleRole in provenance.h")]],
};

struct Rule {
    RuleKind kind = RuleKind::SameTick;
    Atom head;
    /// Set for messages, and only for them.
    std::optional<Term> destination;
    std::vector<Literal> body;
    RuleOrigin origin = RuleOrigin::User;
    Comments comments;
    SourceRange range;
    /// A message addressed to an instance of the first component goes to the same instance of the second.
    [[deprecated("see Placement::Channel")]] std::map<std::string, std::string> redirects{};
    /// The checker fills it in.
    std::map<std::string, Type> variableTypes;
    /// Each partition has only its share of what this rule seals.
    [[deprecated("see Placement::Channel")]] bool sealsShare = false;
    /// Where the expansion writes one rule as several cases, they all have its uid.
    RuleUid uid{};

    [[deprecated("see Placement::Channel")]] bool batches() const {
        return origin == RuleOrigin::Batch || origin == RuleOrigin::AcknowledgedBatch ||
               origin == RuleOrigin::CoordinatedBatch;
    }
    [[deprecated("see RuleRole in provenance.h")]] bool generated() const {
        return origin != RuleOrigin::User && origin != RuleOrigin::PersistDirective;
    }
};

enum class DeclarationKind : std::uint8_t { Input, Output, Relation, Timer, Log, AssumeForgettable };

struct Declaration {
    DeclarationKind kind = DeclarationKind::Relation;
    std::string name;
    std::vector<std::string> attributes;
    /// Timers only.
    std::chrono::microseconds period{};
    Comments comments;
    SourceRange range;
};

/// The declarations and rules of one component, or those above the first.
struct Section {
    std::vector<Declaration> declarations;
    std::vector<Rule> rules;
};

struct Component : Section {
    std::string name;
    int instances = 1;
    int partitions = 1;
    /// `.component teller for chair`: on `teller[i]`, `self` is `chair[i]`.
    std::optional<std::string> standsFor;
    /// What decides which partition owns a relation's facts.
    [[deprecated("see Partitioning")]] std::optional<std::map<std::string, KeyFunction>> keys{};
    /// Set with the keys if it is partitioned in part: the inputs that every partition gets.
    [[deprecated("see Partitioning")]] std::optional<std::set<std::string>> replicated{};
    Comments comments;
    SourceRange range;
    ComponentUid uid{};

    /// The component whose address `self` gives here.
    const std::string& identity() const { return standsFor ? *standsFor : name; }
};

#pragma GCC diagnostic pop

/// `.send r@node(…) after s(…)` or `.workload r@node(…) until s(…)`.
struct ClientInput {
    Atom message;
    std::string component;
    /// Without it, every instance gets the message.
    std::optional<int> instance;
    /// The output that a `.send` waits for, or that completes a workload's command.
    std::optional<Atom> output;
    Comments comments;
    SourceRange range;
};

/// `.never BODY`.
struct SafetyProperty {
    std::vector<Literal> body;
    Comments comments;
    SourceRange range;
    /// The checker fills it in.
    std::map<std::string, Type> variableTypes;
};

/// `.assume forced "…"`: a step was applied though its precondition failed.
struct ForcedStep {
    std::string step;
    Comments comments;
};

struct Program {
    /// The notation of the main file.
    Notation notation = Notation::Compact;
    std::vector<std::string> openingComments;
    std::vector<ForcedStep> forcedSteps;
    Section statics;
    IdVector<ComponentId, Component> components;
    std::optional<ClientInput> workload;
    std::vector<ClientInput> scenario;
    std::vector<SafetyProperty> properties;
    std::vector<std::string> closingComments;

    std::optional<ComponentId> findComponent(std::string_view name) const;
};

/// The error message for a name that `findComponent` does not know.
std::string noSuchComponent(const Program& program, const std::string& name);

/// One rule of one component.
struct RuleRef {
    ComponentId component;
    std::size_t index = 0;

    auto operator<=>(const RuleRef&) const = default;
};

}  // namespace perdix
