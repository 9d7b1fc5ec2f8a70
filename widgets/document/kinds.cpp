#include "widgets/document/kinds.h"

#include <algorithm>
#include <set>

#include "core/rewrite/apply.h"
#include "widgets/common/guarded.h"

namespace perdix::widgets {

Step withKind(Step step, std::optional<RewriteKind> kind) {
    if (auto* decouple = std::get_if<DecoupleStep>(&step)) decouple->kind = kind;
    if (auto* partition = std::get_if<PartitionStep>(&step)) partition->kind = kind;
    return step;
}

Outcome<std::vector<Candidate>> judgeEveryKind(const Variant& variant, const Step& step) {
    return guarded([&]() -> Outcome<std::vector<Candidate>> {
        const Outcome<std::vector<Judgement>> judged = judgeStep(variant, withKind(step, std::nullopt));
        if (!judged.value) return {std::nullopt, judged.diagnostics};
        std::vector<Candidate> kinds;
        for (const Judgement& judgement : *judged.value) kinds.push_back({withKind(step, judgement.kind), judgement});
        return {kinds, {}};
    });
}

Outcome<Step> decouplingOf(const Variant& variant, const std::vector<RuleRef>& rules) {
    const Outcome<std::vector<Candidate>> kinds = judgeEveryKind(variant, decoupleStepFor(variant, rules));
    if (!kinds.value) return {std::nullopt, kinds.diagnostics};
    const Candidate& nearest = *std::ranges::min_element(
        *kinds.value, {}, [](const Candidate& one) { return one.judgement.objections.size(); });
    if (nearest.judgement.holds()) return {nearest.step, {}};
    return {std::nullopt, {{.message = nearest.judgement.objections.front().reason}}};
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
