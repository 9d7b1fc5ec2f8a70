// What makes a negation fail: the facts that match it, and the missing facts that those owe their presence to. In
// `done() :- !waiting()` with `waiting() :- member(p), !acked(p)`, the cause is the `acked` that never came.
#include <algorithm>

#include "core/simulate/proof/prover.h"

namespace perdix::simulate {
namespace {

/// The facts whose arrival would have ended a fact that a rule has kept.
std::vector<ProofNode> missingDeletionsOf(const ProofNode& kept, const Prover& prover) {
    const Rule& keeper = prover.program().rule(*kept.rule);
    const Rule probe =
        engine::demanding(keeper, headTerms(keeper), {kept.fact->values.begin(), kept.fact->values.end()});
    const language::Bindings fixed = engine::fixedBy(probe, literalsOf(probe.body));
    const NodeTicks during{*kept.node, {kept.from->tick, *kept.tick - 1}};
    std::vector<ProofNode> missing;
    for (const Atom* atom : prover.program().dynamicAtoms(keeper)) {
        const language::FactPattern pattern = engine::patternOf(*atom, fixed);
        if (atom->negated && prover.index().factsDuring(pattern, during).empty())
            missing.push_back(prover.whyNot({pattern, during.node, during.ticks}));
    }
    return missing;
}

/// Looks only at the rules of the blockers' own tick, and at those that have carried their premises into it.
std::vector<ProofNode> absencesBehind(std::vector<ProofNode> steps, const Prover& prover) {
    constexpr std::size_t mostSteps = 100;
    std::vector<ProofNode> absences;
    const auto add = [&](const std::vector<ProofNode>& missing) {
        for (const ProofNode& one : missing) {
            if (std::ranges::count(absences, one.text, &ProofNode::text) == 0) absences.push_back(one);
        }
    };
    for (std::size_t next = 0; next < std::min(steps.size(), mostSteps); ++next) {
        const ProofNode step = steps[next];
        if (step.kind == ProofKind::Absent) {
            add(step.children());
        } else if (step.kind == ProofKind::Kept) {
            add(missingDeletionsOf(step, prover));
        } else if (step.kind == ProofKind::Derived || step.kind == ProofKind::GroupMember) {
            std::ranges::move(step.children(), std::back_inserter(steps));
        }
    }
    return absences;
}

}  // namespace

std::vector<ProofNode> Prover::blockers(const Rule& probe, Place place) const {
    const std::vector<engine::Match> matches = querier_.matches(probe, literalsOf(probe.body), situationAt(place));
    std::vector<ProofNode> found =
        listOf(matches.size(), "facts", [self = shared_from_this(), matches, place](std::size_t i) {
            return self->prove(*matches[i].facts.front(), place);
        });
    std::ranges::move(absencesBehind(found, *this), std::back_inserter(found));
    return found;
}

}  // namespace perdix::simulate
