#include "widgets/document/kinds.h"

#include <set>

#include "core/rewrite/account/account.h"
#include "core/rewrite/apply.h"
#include "core/rewrite/naming.h"
#include "widgets/common/guarded.h"

namespace perdix::widgets {

Outcome<std::vector<Candidate>> judgeEveryKind(const Variant& variant, const Step& step) {
    return guarded([&]() -> Outcome<std::vector<Candidate>> {
        const Outcome<std::vector<Judgement>> judged = judgeStep(variant, rewrite::withKind(step, std::nullopt));
        if (!judged.value) return {std::nullopt, judged.diagnostics};
        std::vector<Candidate> kinds;
        for (const Judgement& judgement : *judged.value)
            kinds.push_back({rewrite::withKind(step, judgement.kind), judgement});
        return {kinds, {}};
    });
}

Outcome<Step> decouplingOf(const Variant& variant, const std::vector<RuleRef>& rules) {
    const Outcome<std::vector<Candidate>> kinds = judgeEveryKind(variant, decoupleStepFor(variant, rules));
    if (!kinds.value) return {std::nullopt, kinds.diagnostics};
    const Candidate& nearest = rewrite::nearestOf(*kinds.value, &Candidate::judgement);
    if (nearest.judgement.holds()) return {nearest.step, {}};
    return {std::nullopt, {{.message = nearest.judgement.summary}}};
}

std::vector<Candidate> holdingAs(RewriteKind kind, const Variant& variant, const Survey& survey) {
    std::vector<Candidate> holding;
    std::set<std::string> seen;
    for (const Candidate& offer : survey.candidates) {
        for (const Candidate& judged : judgeEveryKind(variant, offer.step).value.value_or(std::vector<Candidate>())) {
            const bool wanted = judged.judgement.kind == kind && judged.judgement.holds();
            if (wanted && seen.insert(toString(judged.step)).second) holding.push_back(judged);
        }
    }
    return holding;
}

}  // namespace perdix::widgets
