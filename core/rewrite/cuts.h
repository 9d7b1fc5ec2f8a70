// The sets of rules that are worth judging for each kind of decoupling, from the shape of the dataflow.
#pragma once

#include "core/analysis/analyses.h"
#include "core/language/graph.h"
#include "core/rewrite/step.h"

namespace perdix::rewrite {

using Rules = std::vector<RuleRef>;

class CutFinder {
public:
    CutFinder(const Analyses& analyses, ComponentId component);

    /// Each is sorted. The likeliest come first.
    std::vector<Rules> cutsFor(RewriteKind kind) const;

private:
    using Chosen = std::vector<bool>;

    std::vector<Rules> independentGroups() const;
    std::vector<Rules> tails(const std::vector<std::size_t>& unfit) const;
    std::vector<Rules> monotonicTails() const;
    Rules wholeRelationsFrom(const std::vector<std::size_t>& rules) const;
    std::vector<Rules> stateMachines() const;
    std::vector<Rules> frontEnds() const;
    std::vector<Rules> silentFrontEnds(const std::vector<std::set<RelationId>>& inputs,
                                       const std::vector<std::size_t>& nonQuiescent) const;
    std::vector<Rules> connectedGroups(const Chosen& admitted, language::Adjacency links) const;
    std::vector<std::size_t> siblingsOf(RuleRef rule) const;
    Rules rulesIn(const Chosen& chosen) const;

    const Analyses& analyses_;
    const CheckedProgram& program_;
    ComponentId component_;
    const ComponentUsage& usage_;
    Rules rules_;
    /// From each rule to those that read its head, and back.
    language::Adjacency feeds_;
    language::Adjacency fedBy_;
};

}  // namespace perdix::rewrite
