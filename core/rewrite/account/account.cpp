#include "core/rewrite/account/account.h"

#include <algorithm>

#include "core/rewrite/account/conflict.h"
#include "core/rewrite/account/evidence.h"
#include "core/rewrite/account/summary.h"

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
        return;
    }
    const Conflict conflict = smallestConflict(analyses, judgement);
    judgement.summary = summaryOfRefusal(analyses.program(), judgement, conflict);
    judgement.blockers = conflict.blockers;
}

std::size_t nearestOf(const std::vector<const Judgement*>& refusals) {
    // Of decouplings that are equally near, the later asks less of the rules, so its objection is the real one.
    const auto distance = [](const Judgement* one) {
        const bool isDecoupling = std::ranges::count(decouplingKinds, one->kind) > 0;
        return std::tuple(isBesideThePoint(*one), one->objections.size(),
                          isDecoupling ? -static_cast<int>(one->kind) : 0);
    };
    return static_cast<std::size_t>(std::ranges::min_element(refusals, {}, distance) - refusals.begin());
}

}  // namespace perdix::rewrite
