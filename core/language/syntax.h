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

enum class RuleOrigin : std::uint8_t {
    User,
    /// The user wrote `.persist r`.
    PersistDirective,
    /// Generated: passes the facts of one relation on to the other half of a decoupled component.
    Forwarder,
    /// Generated: gives forwarded facts their own name back, where they had to travel under another.
    Alias,
    /// Generated: finds the node that now does the work of an address.
    Routing,
    /// Generated: finds the changes to state that the other half reads, or keeps a copy of it there.
    Mirror,
    /// Generated, and spelt out last. All such rules from one component to another form a stream: what they send in
    /// one tick arrives in one tick, once, and in order.
    Batch,
    /// The same, and the sender's other messages wait until the receiver has applied all batches so far.
    AcknowledgedBatch,
    /// The same, to all partitions of the receiver, which apply each batch as if at one moment.
    CoordinatedBatch,
    /// Generated: part of a mechanism that has been spelt out.
    Mechanism,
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
    /// Left by a rewrite, and spelt out last: a message addressed to an instance of the first component goes to the
    /// same instance of the second.
    std::map<std::string, std::string> redirects;
    /// The checker fills it in.
    std::map<std::string, Type> variableTypes;
    /// Left by a rewrite, and spelt out last: each partition has only its share of what this rule seals.
    bool sealsShare = false;
    /// Where the expansion writes one rule as several cases, they all have its uid.
    RuleUid uid{};

    bool batches() const {
        return origin == RuleOrigin::Batch || origin == RuleOrigin::AcknowledgedBatch ||
               origin == RuleOrigin::CoordinatedBatch;
    }
    bool generated() const { return origin != RuleOrigin::User && origin != RuleOrigin::PersistDirective; }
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
    /// Left by a rewrite, and spelt out last: what decides which partition owns a relation's facts.
    std::optional<std::map<std::string, KeyFunction>> keys;
    /// Set with the keys if it is partitioned in part: the inputs that every partition gets.
    std::optional<std::set<std::string>> replicated;
    Comments comments;
    SourceRange range;
    ComponentUid uid{};

    /// The component whose address `self` gives here.
    const std::string& identity() const { return standsFor ? *standsFor : name; }
};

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
