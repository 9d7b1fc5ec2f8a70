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
    void checkProof(const simulate::ProofNode& node);
    /// For a fact that never holds on a node: each rule is stopped by a literal that never holds together with those
    /// that are shown to hold.
    void checkWhyNot(const simulate::ProofNode& missing);

    /// How many nodes of each kind have been checked.
    const std::map<simulate::ProofKind, int>& checked() const { return checked_; }

private:
    const CheckedProgram& program() const { return trace_->executable->program(); }
    const Moment& momentAt(simulate::Place place);
    void checkTick(simulate::Place place);
    void checkStep(const simulate::ProofNode& node, const std::vector<simulate::ProofNode>& premises);
    void checkInstance(const simulate::ProofNode& node, const std::vector<simulate::ProofNode>& premises,
                       RuleKind kind);
    void checkKept(const simulate::ProofNode& node, const std::vector<simulate::ProofNode>& premises);
    void checkDelivery(const simulate::ProofNode& node);
    void checkFailedRule(const simulate::ProofNode& node, const Fact& fact, NodeId receiver);

    TracePtr trace_;
    std::map<simulate::Place, Moment> moments_;
    std::set<std::pair<simulate::Place, Fact>> begun_;
    std::set<std::pair<simulate::Place, Fact>> proved_;
    std::map<simulate::ProofKind, int> checked_;
};

}  // namespace perdix::test
