#include "core/teaching/lesson/step_effects.h"

#include "core/language/overloaded.h"
#include "core/language/placement.h"
#include "core/language/provenance.h"
#include "core/rewrite/replay.h"

namespace perdix::teaching {
namespace {

/// Of the component with that name, less those that steps generate. Both parts of a split rule count as that rule.
std::multiset<RuleUid> writtenRulesIn(const CheckedProgram& program, const std::string& component) {
    std::multiset<RuleUid> rules;
    for (const Rule& rule : program.component(program.syntax.findComponent(component).value()).rules) {
        const std::optional<RuleUid> written = language::provenanceOf(program).writtenRuleOf(rule.uid);
        if (written && !language::isGenerated(program, rule)) rules.insert(*written);
    }
    return rules;
}

StepEffect effectOfLastStep(const Variant& before, const Variant& after) {
    const Step& step = after.steps().back();
    const std::string& component = componentOf(step).text;
    StepEffect effect{kindUsedBy(step).value()};
    if (const auto* decouple = std::get_if<DecoupleStep>(&step)) {
        effect.rules = writtenRulesIn(after.folded(), decouple->into.text);
    } else if (const auto* partition = std::get_if<PartitionStep>(&step)) {
        const CheckedProgram& program = before.folded();
        effect.rules = writtenRulesIn(program, component);
        effect.partitions = partition->count;
        const ComponentUid uid = program.component(program.syntax.findComponent(component).value()).uid;
        if (const language::Partitioning* made = language::placementOf(after.folded()).partitioningOf(uid)) {
            for (const auto& [relation, key] : made->keys) effect.keys.insert(key.columns());
        }
    } else {
        std::ranges::set_difference(writtenRulesIn(after.folded(), component),
                                    writtenRulesIn(before.folded(), component),
                                    std::inserter(effect.rules, effect.rules.end()));
    }
    return effect;
}

}  // namespace

std::optional<RewriteKind> kindUsedBy(const Step& step) {
    return std::visit(language::Overloaded{[](const SplitStep&) { return std::optional(RewriteKind::Split); },
                                           [](const auto& other) { return other.kind; }},
                      step);
}

std::vector<StepEffect> effectsOf(const Variant& original, const rewrite::ChosenSteps& steps) {
    std::vector<StepEffect> effects;
    Variant variant = original;
    for (const rewrite::ChosenStep& step : steps) {
        const rewrite::Stage stage = rewrite::replayStep(variant, step);
        if (!stage.variant) break;
        effects.push_back(effectOfLastStep(variant, *stage.variant));
        effects.back().isForced = stage.refused;
        variant = *stage.variant;
    }
    return effects;
}

}  // namespace perdix::teaching
