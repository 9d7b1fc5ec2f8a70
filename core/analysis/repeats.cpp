#include "core/analysis/repeats.h"

#include <algorithm>
#include <ranges>

#include "core/analysis/analyses.h"

namespace perdix {

Repeats::Repeats(const Analyses& analyses)
    : analyses_(analyses),
      effects_(analyses.program().syntax.components.size(),
               IdVector<RelationId, RepeatEffect>(analyses.program().relations.size(), RepeatEffect::None)) {
    const CheckedProgram& program = analyses.program();
    for (bool grew = true; grew;) {
        grew = false;
        for (const ComponentId component : program.syntax.components.ids()) {
            const std::vector<RuleRef> rules = program.rulesOf(component);
            // Effects flow from heads to bodies, and rules are mostly written in the order of their flow.
            for (const RuleRef reader : std::views::reverse(rules)) {
                const RepeatEffect effect = effectThrough(reader);
                for (const Atom* atom : program.dynamicAtoms(program.rule(reader))) {
                    RepeatEffect& known = effects_[component][*atom->relation()];
                    if (effect <= known || analyses.usage(component)[*atom->relation()].persisted) continue;
                    known = effect;
                    grew = true;
                }
            }
        }
    }
}

RepeatEffect Repeats::effectThrough(RuleRef reader) const {
    const Rule& rule = analyses_.program().rule(reader);
    if (!isLinear(analyses_.program(), rule) || readsTickNumber(rule)) return RepeatEffect::Unknown;
    return rule.kind == RuleKind::Message ? effectOf(reader) : effects_[reader.component][*rule.head.relation()];
}

RepeatEffect Repeats::effectOf(RuleRef messageRule) const {
    const CheckedProgram& program = analyses_.program();
    RepeatEffect effect = RepeatEffect::None;
    for (const std::string& name : analyses_.valueFlow().receivers(messageRule)) {
        const std::optional<ComponentId> receiver = program.syntax.findComponent(name);
        for (const RelationId relation : deliveredBy(program, program.rule(messageRule))) {
            effect = std::max(effect, receiver ? effects_[*receiver][relation] : RepeatEffect::RepeatsOutputs);
        }
    }
    return effect;
}

bool Repeats::onlyRepeatOutputs(RelationId relation) const {
    const std::optional<Sealing>& sealing = analyses_.program().relations[relation].sealing;
    return std::ranges::all_of(effects_.ids(), [&](ComponentId component) {
        const auto isHarmless = [&](RelationId one) {
            return analyses_.usage(component)[one].senders.empty() || effects_[component][one] != RepeatEffect::Unknown;
        };
        return isHarmless(relation) && (!sealing || isHarmless(sealing->marker));
    });
}

}  // namespace perdix
