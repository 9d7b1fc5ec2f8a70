#include "widgets/why/reasoning.h"

#include "core/rewrite/account/account.h"
#include "core/rewrite/naming.h"
#include "core/teaching/lineage.h"
#include "widgets/common/guarded.h"
#include "widgets/document/kinds.h"

namespace perdix::widgets {
namespace {

Reasoning judged(Reasoning reasoning) {
    const Outcome<std::vector<Judgement>> kinds =
        guarded([&] { return judgeStep(reasoning.before(), reasoning.step); });
    if (!kinds.value) {
        reasoning.errors = kinds.diagnostics;
        return reasoning;
    }
    reasoning.judgement = rewrite::nearestOf(*kinds.value);
    reasoning.step = rewrite::withKind(reasoning.step, reasoning.judgement->kind);
    if (reasoning.isRefused() && !reasoning.isApplied()) {
        const auto find = [&] {
            return Outcome<std::vector<rewrite::Remedy>>{rewrite::remediesFor(reasoning.before(), reasoning.step), {}};
        };
        reasoning.remedies = guarded(find).value.value_or(std::vector<rewrite::Remedy>());
    }
    return reasoning;
}

}  // namespace

std::vector<RuleRef> Reasoning::rulesNow(const std::vector<RuleRef>& rules) const {
    return teaching::rulesLater(rules, before().folded(), snapshot->current.folded());
}

Reasoning reasonAboutOffer(const SnapshotPtr& snapshot, const Step& step) {
    return judged({snapshot, std::nullopt, step});
}

Reasoning reasonAboutStage(const SnapshotPtr& snapshot, std::size_t stage) {
    const rewrite::Stage& outcome = snapshot->stages[stage];
    Reasoning reasoning = judged({snapshot, stage, outcome.chosen.step});
    if (reasoning.holds() && !outcome.variant) reasoning.errors = outcome.diagnostics;
    return reasoning;
}

Outcome<std::vector<teaching::Figure>> figuresOf(const Reasoning& reasoning, const std::stop_token& stop) {
    return guarded([&]() -> Outcome<std::vector<teaching::Figure>> {
        const rewrite::Stage stage = reasoning.stage ? reasoning.snapshot->stages[*reasoning.stage]
                                                     : rewrite::replayStep(reasoning.before(), {reasoning.step});
        if (!stage.variant) return {std::nullopt, stage.diagnostics};
        return {teaching::figuresOfStep(reasoning.snapshot->original, reasoning.before(), *stage.variant,
                                        *reasoning.judgement, stop),
                {}};
    });
}

teaching::Refutation refutationOf(const Reasoning& reasoning, const std::stop_token& stop) {
    constexpr std::chrono::seconds patience(2);
    const auto refute = [&]() -> Outcome<teaching::Refutation> {
        return {teaching::refute(reasoning.before(), reasoning.step, patience, stop), {}};
    };
    return guarded(refute).value.value_or(teaching::Refutation());
}

}  // namespace perdix::widgets
