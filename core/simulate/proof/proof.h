// Trees that say why a fact holds, why it is missing, or how a relation can come about. They unfold on demand.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/engine/query.h"
#include "core/language/fact_pattern.h"
#include "core/simulate/property_check.h"
#include "core/simulate/trace.h"

namespace perdix::simulate {

struct Place {
    NodeId node;
    Tick tick = 0;

    auto operator<=>(const Place&) const = default;
};

enum class ProofKind : std::uint8_t {
    /// By a same-tick, a next-tick and a message rule. The children are the body, or an aggregate's matches.
    Derived,
    CarriedOver,
    Sent,
    /// Unchanged since an earlier tick. The one child is the fact at that tick.
    Kept,
    ClientInput,
    Timer,
    /// A restart gave it: a fact of the log, or `restarted()`.
    Recovered,
    Static,
    /// A comparison or a built-in that holds.
    Condition,
    /// A negation that holds. Its one child says why the fact is missing.
    Absent,
    /// One match in an aggregate's group.
    GroupMember,

    /// The children are the rules that could have given it, and what came nearest.
    Missing,
    /// A rule that does not give the missing fact. The children are the literals that hold and the one that fails, or
    /// the matches of an aggregate that gives something else. After them comes any match that an aggregate lacks.
    FailedRule,
    FailedCondition,
    /// A message that was dropped, or is still in flight.
    Undelivered,

    /// In a schematic tree.
    Relation,
    Rule,

    /// Stands for the rest of a long list of children, which are its own.
    More,
};

/// Ids refer to the program that the tree was made from. A node keeps alive all that it needs.
struct ProofNode {
    ProofKind kind = ProofKind::Derived;
    /// The fact, literal or rule.
    std::string text;
    /// In words: "sent by leader[0] at tick 3".
    std::string reason;
    std::optional<Fact> fact;
    /// Where the fact holds, or is looked for.
    std::optional<NodeId> node;
    std::optional<Tick> tick;
    std::optional<ComponentId> component;
    /// Where the rule ran, since when the fact is kept, or from when on a missing one would have been in time.
    std::optional<Place> from;
    std::optional<RelationId> relation;
    std::optional<RuleRef> rule;
    /// For a child of a failed rule: the position of its literal in the body.
    std::optional<std::size_t> literal;
    std::optional<MessageId> message;
    language::Bindings bindings;
    /// Unset for a leaf. It may be called from any thread.
    std::function<std::vector<ProofNode>()> unfold;

    std::vector<ProofNode> children() const { return unfold ? unfold() : std::vector<ProofNode>(); }
};

/// The proof of a fact that holds at this place.
ProofNode proofOf(const TracePtr& trace, const Fact& fact, Place place);

/// A proof for each distinct fact that matches, where it first held, the client's first. Or one tree for why none does.
std::vector<ProofNode> explainFact(const TracePtr& trace, const language::FactPattern& pattern);

/// Why the run, at its end, lacks what the broken property has found absent. For each such fact there is a tree for
/// each node that has lost it, or else one for why it never came. The observer's facts have none.
std::vector<ProofNode> explainAbsences(const PropertyResult& broken, const TracePtr& trace);

/// How a relation of a component, or the head of a rule, can come about. These need no run.
ProofNode schematicTree(const ProgramPtr& program, ComponentId component, RelationId relation);
ProofNode schematicTree(const ProgramPtr& program, RuleRef rule);

/// `id = 1, n = 3`.
std::string toString(const language::Bindings& bindings);

}  // namespace perdix::simulate
