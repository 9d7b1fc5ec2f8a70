// What proofs and explanations of missing facts share. Nothing is recorded for them during a run: each step is found
// again from the trace, by running one rule on the facts of one tick.
#pragma once

#include <memory>
#include <mutex>
#include <set>

#include "core/language/check/strata.h"
#include "core/simulate/proof/proof.h"
#include "core/simulate/proof/trace_index.h"

namespace perdix::simulate {

/// The literal with values for the variables that are bound.
std::string spellWith(const Literal& literal, const language::Bindings& bindings);

/// The operand of a `min`, `max` or `choose`, whose result is its value in one of the matches. Null for other terms.
const Term* selectedTerm(const Term& argument);

/// What all matches of an aggregate's group agree on.
language::Bindings groupBindingsOf(const Rule& rule, const engine::Match& match);

/// The items of a list, each made by `make`. A long list ends in a node of the kind More, which makes the rest when it
/// is unfolded. `plural` names the items.
std::vector<ProofNode> listOf(std::size_t count, std::string_view plural, std::function<ProofNode(std::size_t)> make);

/// A fact that is looked for, and not found.
struct Question {
    language::FactPattern pattern;
    std::optional<NodeId> node;
    /// When it was needed; one of these ticks would have done. With them there must be a node.
    std::optional<TickSpan> ticks;
    /// Facts that match the pattern and do not count. The question is then why there is no other.
    std::set<Fact> known;
};

class Prover : public std::enable_shared_from_this<Prover> {
public:
    explicit Prover(TracePtr trace);

    const Trace& trace() const { return *trace_; }
    const CheckedProgram& program() const { return trace_->executable->program(); }
    const engine::Querier& querier() const { return querier_; }
    const TraceIndex& index() const { return index_; }
    /// The messages that were dropped, or are still in flight.
    const std::vector<MessageId>& undelivered() const { return undelivered_; }
    /// The queries that it has run and the facts that it has looked at, for tests of how its cost grows.
    std::uint64_t work() const { return querier_.work() + index_.work(); }

    std::optional<ComponentId> componentOf(NodeId node) const {
        return trace_->executable->deployment()[node].component;
    }
    /// Whether the relation is empty whenever a node of the component is settled.
    bool isTransient(ComponentId component, RelationId relation) const;
    /// The trace has only the inputs of such a tick, and nothing that it derived.
    bool ruleFailedAt(Place place) const;
    /// Whether it is the node's first tick, or its first after a restart.
    bool startsAt(Place place) const { return trace_->nodes[place.node].startBefore(place.tick) == place.tick; }
    engine::Situation situationAt(Place place) const;
    /// A node of the tree with its place filled in.
    ProofNode nodeAt(ProofKind kind, std::string text, std::optional<NodeId> node, std::optional<Tick> tick) const;

    ProofNode prove(const Fact& fact, Place place) const;
    /// Fills in who sent the message, and why.
    void proveSending(MessageId id, ProofNode& node) const;
    /// A child for each literal of a match.
    std::vector<ProofNode> premises(const Literals& literals, const engine::Match& match, Place place) const;
    /// The heads that a rule with aggregates gives, as far as they meet the demands of its probe.
    std::vector<std::vector<Value>> conclusionsOf(RuleRef ref, const Rule& probe, Place place) const;
    /// The group of matches from which a rule with aggregates gives this head. Empty if it does not give it.
    std::vector<engine::Match> matchesOf(RuleRef ref, const std::vector<Value>& head, Place place) const;
    /// A child for each match of such a group.
    std::vector<ProofNode> membersOf(RuleRef ref, const std::vector<engine::Match>& matches, Place place) const;

    ProofNode whyNot(const Question& question) const;
    /// The children of a negation that fails. The probe has the atom, made positive, and the demands on it.
    std::vector<ProofNode> blockers(const Rule& probe, Place place) const;

private:
    /// One rule's part in one fact: a match, or for an aggregate all of its group.
    struct Derivation {
        RuleRef rule;
        std::vector<engine::Match> matches;
    };

    std::vector<Derivation> derivations(RuleKind kind, const std::string& relation, const std::vector<Value>& head,
                                        Place place, std::size_t limit) const;
    std::optional<RuleRef> keeperOf(const Fact& fact, Place place) const;
    Tick keptSince(const Fact& fact, Place place, RuleRef keeper) const;
    std::optional<ProofNode> proveArrival(const Fact& fact, Place place) const;
    std::optional<ProofNode> proveRecovery(const Fact& fact, Place place) const;
    std::optional<Derivation> wellFoundedDerivation(const Fact& fact, Place place) const;
    void attach(Derivation derivation, Place from, ProofNode& node) const;
    std::vector<ProofNode> childrenOf(const Derivation& derivation, Place place) const;
    ProofNode nodeFor(ProofKind kind, const Fact& fact, Place place) const;

    TracePtr trace_;
    engine::Querier querier_;
    TraceIndex index_;
    std::vector<MessageId> undelivered_;
    IdVector<ComponentId, std::set<RelationId>> transient_;
    IdVector<ComponentId, std::vector<language::Stratum>> strata_;
    mutable std::mutex mutex_;
    mutable std::map<std::pair<Place, Fact>, Derivation> wellFounded_;
};

/// As the function of that name in proof.h.
std::vector<ProofNode> explainFact(const std::shared_ptr<const Prover>& prover, const language::FactPattern& pattern);

}  // namespace perdix::simulate
