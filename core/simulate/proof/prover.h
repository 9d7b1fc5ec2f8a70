// What proofs and explanations of missing facts share. Nothing is recorded for them during a run: each step is found
// again from the trace, by running one rule on the facts of one tick.
#pragma once

#include <memory>
#include <mutex>

#include "core/language/check/strata.h"
#include "core/simulate/proof/proof.h"

namespace perdix::simulate {

/// The literal with values for the variables that are bound.
std::string spellWith(const Literal& literal, const engine::Bindings& bindings);

class Prover : public std::enable_shared_from_this<Prover> {
public:
    explicit Prover(TracePtr trace);

    const Trace& trace() const { return *trace_; }
    const CheckedProgram& program() const { return trace_->executable->program(); }
    const engine::Querier& querier() const { return querier_; }
    std::optional<ComponentId> componentOf(NodeId node) const {
        return trace_->executable->deployment()[node].component;
    }
    engine::Situation situationAt(Place place) const;
    /// A node of the tree with its place filled in.
    ProofNode nodeAt(ProofKind kind, std::string text, std::optional<NodeId> node, std::optional<Tick> tick) const;

    ProofNode prove(const Fact& fact, Place place) const;
    /// Fills in who sent the message, and why.
    void proveSending(MessageId id, ProofNode& node) const;
    /// A child for each literal of a match.
    std::vector<ProofNode> premises(const Literals& literals, const engine::Match& match, Place place) const;
    /// With a tick there must be a node.
    ProofNode whyNot(const language::FactPattern& pattern, std::optional<NodeId> node, std::optional<Tick> tick) const;

private:
    /// One rule's part in one fact: a match, or for an aggregate all of its group.
    struct Derivation {
        RuleRef rule;
        std::vector<engine::Match> matches;
    };

    std::vector<Derivation> derivations(RuleKind kind, const std::string& relation, const std::vector<Value>& head,
                                        Place place, std::size_t limit) const;
    std::optional<RuleRef> keeperOf(const Fact& fact, Place place) const;
    std::optional<ProofNode> proveArrival(const Fact& fact, Place place) const;
    std::optional<Derivation> wellFoundedDerivation(const Fact& fact, Place place) const;
    void attach(const Derivation& derivation, Place from, ProofNode& node) const;
    std::vector<ProofNode> childrenOf(const Derivation& derivation, Place place) const;
    ProofNode nodeFor(ProofKind kind, const Fact& fact, Place place) const;

    TracePtr trace_;
    engine::Querier querier_;
    IdVector<ComponentId, std::vector<language::Stratum>> strata_;
    mutable std::mutex mutex_;
    mutable std::map<std::pair<Place, Fact>, Derivation> wellFounded_;
};

}  // namespace perdix::simulate
