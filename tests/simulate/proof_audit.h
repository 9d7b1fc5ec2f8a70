// Rechecks a run, and the trees made from it, with the reference evaluator. Whatever is wrong throws AuditFailure.
#pragma once

#include "core/simulate/proof/proof.h"
#include "tests/random/reference.h"

namespace perdix::test {

struct AuditFailure : std::runtime_error {
    using std::runtime_error::runtime_error;
};

class Auditor {
public:
    explicit Auditor(TracePtr trace) : trace_(std::move(trace)) {}

    /// Each tick has the facts that follow from the tick before and its inputs, and sends what the rules say.
    void checkTicks();
    /// Each step is a true instance of its rule, and no fact rests on itself.
    void checkProof(const ProofNode& node);
    /// For a fact that never holds on a node: each rule is stopped by the first literal that never holds there.
    /// The rules must be written so that a literal's inputs are bound by those before it.
    void checkWhyNot(const ProofNode& missing);

    /// How many nodes of each kind have been checked.
    const std::map<ProofKind, int>& checked() const { return checked_; }

private:
    const CheckedProgram& program() const { return trace_->executable->program(); }
    const Moment& momentAt(Place place);
    void checkTick(Place place);
    void checkStep(const ProofNode& node, const std::vector<ProofNode>& premises);
    void checkInstance(const ProofNode& node, const std::vector<ProofNode>& premises, RuleKind kind);
    void checkKept(const ProofNode& node, const std::vector<ProofNode>& premises);
    void checkDelivery(const ProofNode& node);
    void checkFailedRule(const ProofNode& node, const Fact& fact, NodeId receiver);

    TracePtr trace_;
    std::map<Place, Moment> moments_;
    std::set<std::pair<Place, Fact>> begun_;
    std::set<std::pair<Place, Fact>> proved_;
    std::map<ProofKind, int> checked_;
};

}  // namespace perdix::test
