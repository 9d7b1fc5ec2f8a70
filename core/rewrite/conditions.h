// The conditions that several kinds of rewrite share. Each gives the ways in which it is broken.
#pragma once

#include "core/analysis/idleness.h"
#include "core/rewrite/decouple/cut.h"
#include "core/rewrite/judgement.h"

namespace perdix {

using Objections = std::vector<Objection>;

/// Starts a judgement with the conditions that every decoupling and partitioning has.
Judgement beginJudgement(RewriteKind kind, const Analyses& analyses, ComponentId component);

/// Records whether these rules are a state machine, with the dependencies that show it.
void judgeStateMachine(const CheckedProgram& program, const Idleness& idleness, const std::vector<RuleRef>& rules,
                       Judgement& judgement);

/// The needed relations that staying rules also read, or else derive.
Objections alsoUsedByStaying(const Cut& cut, std::vector<RuleRef> RelationUsage::* users, std::string_view verb);
Objections stayingReadsMoved(const Cut& cut);
Objections bundlesSplit(const Cut& cut);
/// For a cut that adds batches to a component whose messages already wait for others.
Objections alreadyHeld(const Cut& cut);

/// How facts get from one half to the other.
enum class Crossing : std::uint8_t {
    /// Each alone, in any order.
    Forwarded,
    /// Tick by tick, to the moving half.
    Batched,
    /// Tick by tick, from the moving half, whose messages wait for that.
    BatchedBack,
};

Objections messagesNoLongerCollapse(const Cut& cut, Crossing crossing);
Objections messagesOvertakeLog(const Cut& cut, Crossing crossing);

}  // namespace perdix
