#include "core/rewrite/account/account.h"

#include <algorithm>

#include "core/rewrite/account/conflict.h"
#include "core/rewrite/account/evidence.h"
#include "core/rewrite/account/summary.h"
#include "core/rewrite/faults/dead_machine.h"

namespace perdix::rewrite {
namespace {

/// A kind that is meant for another shape of step, or that gave up before it looked at the keys, says little.
bool isBesideThePoint(const Judgement& judgement) {
    if (judgement.kind == RewriteKind::Partial)
        return !judgement.meets(Condition::BatchesStayInOrder) || !judgement.meets(Condition::SomeInputKeyed);
    return !judgement.meets(Condition::ResultsFlowBack);
}

}  // namespace

void giveAccount(const Analyses& analyses, Judgement& judgement) {
    addEvidence(analyses, judgement);
    if (judgement.holds()) {
        judgement.summary = summaryOfSuccess(analyses, judgement);
        judgement.deadMachine = effectOfDeadMachine(analyses, judgement);
        return;
    }
    const Conflict conflict = smallestConflict(analyses, judgement);
    judgement.summary = summaryOfRefusal(analyses.program(), judgement, conflict);
    judgement.blockers = conflict.blockers;
}

std::tuple<bool, std::size_t, int> distanceFromHolding(const Judgement& judgement) {
    // Of decouplings that are refused alike, the later asks less of the rules, so its objection is the real one.
    const bool prefersLater = !judgement.holds() && std::ranges::count(decouplingKinds, judgement.kind) > 0;
    return {isBesideThePoint(judgement), judgement.objections.size(),
            prefersLater ? -static_cast<int>(judgement.kind) : 0};
}

}  // namespace perdix::rewrite
