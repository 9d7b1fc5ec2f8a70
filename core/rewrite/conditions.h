// The conditions that decouplings and partitionings share.
#pragma once

#include "core/analysis/idleness.h"
#include "core/rewrite/judgement.h"

namespace perdix::rewrite {

using Objections = std::vector<Objection>;

inline Objection about(RelationId subject, Objection objection) {
    objection.subject = subject;
    return objection;
}

/// Starts a judgement with the conditions that every decoupling and partitioning has.
Judgement beginJudgement(RewriteKind kind, const Analyses& analyses, ComponentId component);

/// Records whether these rules are a state machine, with the dependencies that show it.
void judgeStateMachine(const CheckedProgram& program, const analysis::Idleness& idleness,
                       const std::vector<RuleRef>& rules, Judgement& judgement);

}  // namespace perdix::rewrite
