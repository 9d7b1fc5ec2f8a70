// The syntax tree. Both notations parse to it: locations and times are gone, and a rule's kind says what they said.
#pragma once

#include <algorithm>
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

/// `$id`, `$payload(1024)`, `$client` or `$key(1000, zipf 0.99)` in a workload.
struct Placeholder {
    PlaceholderKind kind = PlaceholderKind::Id;
    std::int64_t keyCount = 0;
    std::optional<double> zipfSkew;
    /// Unset for a bare `$payload`.
    std::optional<std::int64_t> payloadBytes{};

    bool operator==(const Placeholder&) const = default;
};

struct Term {
    std::variant<Wildcard, Variable, Value, Operation, Aggregate, Placeholder> node;
    SourceRange range;
    /// As it was written, if a parameter gave the node its value: `$most`, `member[$first]`.
    std::string spelling{};

    template <class Kind>
    const Kind* as() const {
        return std::get_if<Kind>(&node);
    }
};

struct Atom {
    /// For `r@n(x)`, see `located.h`.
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

enum class DeclarationKind : std::uint8_t {
    Input,
    Output,
    Relation,
    Timer,
    Log,
    AssumeForgettable,
    /// `.assume unique r.id`. Its one attribute is `id`.
    AssumeUnique,
};

/// Whether it says something of a relation's facts, and so neither defines the relation nor names its attributes.
inline bool isAboutFacts(DeclarationKind kind) {
    return kind == DeclarationKind::Log || kind == DeclarationKind::AssumeForgettable ||
           kind == DeclarationKind::AssumeUnique;
}

struct Declaration {
    DeclarationKind kind = DeclarationKind::Relation;
    std::string name;
    std::vector<std::string> attributes;
    /// Timers only.
    std::chrono::microseconds period{};
    Comments comments;
    SourceRange range;
    /// Set for a timer that draws each period from a range. `period` is then the shortest.
    std::optional<std::chrono::microseconds> longestPeriod{};
    /// The directive as it was written, if it has a parameter.
    std::string spelling{};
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
    /// The directive as it was written, if it has a parameter.
    std::string spelling{};

    /// The component whose address `self` gives here.
    const std::string& identity() const { return standsFor ? *standsFor : name; }
};

#pragma GCC diagnostic pop

/// `.send r@node(…) after s(…)` or `.workload r@node(…) until s(…)`.
struct ClientInput {
    Atom message;
    std::string component;
    /// Without it or `computedInstance`, every instance gets the message.
    std::optional<int> instance;
    /// The output that a `.send` waits for, or that completes a workload's command.
    std::optional<Atom> output;
    Comments comments;
    SourceRange range;
    /// An instance that is not a constant, as in `get@store[$key(3)](…)`.
    std::optional<Term> computedInstance{};
    /// The other outputs that a `.send` waits for. Together they bind its variables.
    std::vector<Atom> furtherOutputs{};
    /// The outputs after `else`, which end a workload's command but do not count as throughput.
    std::vector<Atom> refusals{};
    /// A workload's share of the commands.
    int weight = 1;
    /// The directive as it was written, if it has a parameter.
    std::string spelling{};
};

enum class PropertyKind : std::uint8_t {
    /// The body never matches the facts that have held so far.
    Never,
    /// It never matches the present facts.
    NeverNow,
    /// It does not match the present facts once a run has calmed down.
    NeverFinally,
    /// In some run it matches the facts that have held so far.
    Sometimes,
};

/// `.never BODY`, or a property of another kind.
struct SafetyProperty {
    std::vector<Literal> body;
    Comments comments;
    SourceRange range;
    /// The checker fills it in.
    std::map<std::string, Type> variableTypes;
    PropertyKind kind = PropertyKind::Never;
};

/// The rules under `.observer`. Only properties read what they derive.
struct Observer : Section {
    Comments comments;
    SourceRange range;
};

/// `50ms`, or `150ms..300ms`.
struct Period {
    std::chrono::microseconds shortest{};
    std::chrono::microseconds longest{};
};

/// `.param NAME = VALUE`. Each `$NAME` in the tree has been given the value already.
struct Parameter {
    std::string name;
    std::variant<Value, Period> value;
    /// The value as it was written or set, such as `$replicas / 2 + 1`.
    std::string definition;
    /// Where the file gives it.
    SourceRange definitionRange;
    Comments comments;
    SourceRange range;
};

/// What `--set` says: for a parameter's name, the text of another value.
using ParameterSettings = std::map<std::string, std::string>;

/// `.assume forced "…"`: a step was applied though its precondition failed.
struct ForcedStep {
    std::string step;
    Comments comments;
};

enum class DomainClauseKind : std::uint8_t {
    /// `.reliable C`: what the nodes of the domain send each other is sent again until it arrives, and taken once.
    Reliable,
    /// `.assume restartable C`: they recover as one node would.
    Restartable,
    /// `.assume no restart C`: they may not.
    NoRestart,
};

/// A line about the fault domains of one component: for each instance, the nodes that stand for it.
struct DomainClause {
    DomainClauseKind kind = DomainClauseKind::Reliable;
    std::string component;
    Comments comments{};
    SourceRange range{};
};

struct Program {
    /// The notation of the main file.
    Notation notation = Notation::Compact;
    std::vector<std::string> openingComments;
    std::vector<ForcedStep> forcedSteps;
    Section statics;
    IdVector<ComponentId, Component> components;
    /// The first `.workload` line. `workloadsOf` gives them all.
    std::optional<ClientInput> workload;
    std::vector<ClientInput> scenario;
    std::vector<SafetyProperty> properties;
    std::vector<std::string> closingComments;
    std::vector<ClientInput> furtherWorkloads{};
    std::vector<Parameter> parameters{};
    Observer observer{};
    std::vector<DomainClause> domainClauses{};

    bool has(DomainClauseKind kind, std::string_view component) const {
        return std::ranges::any_of(
            domainClauses, [&](const DomainClause& one) { return one.kind == kind && one.component == component; });
    }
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
