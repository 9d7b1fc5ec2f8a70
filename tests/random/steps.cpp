#include "tests/random/steps.h"

#include <algorithm>
#include <utility>

#include "core/language/revision.h"
#include "core/rewrite/candidates.h"
#include "core/rewrite/naming.h"

namespace perdix::test {
namespace {

using Rules = std::vector<RuleRef>;

bool feeds(const CheckedProgram& program, RuleRef from, RuleRef to) {
    const Rule& source = program.rule(from);
    const auto readsIt = [&](const Atom* atom) { return *atom->relation() == *source.head.relation(); };
    return source.kind != RuleKind::Message && std::ranges::any_of(program.dynamicAtoms(program.rule(to)), readsIt);
}

/// Few subsets of rules hold as a cut. Most that do are closed under reading, or under being read.
Rules randomCut(const CheckedProgram& program, const Rules& rules, Dice& dice) {
    std::set<RuleRef> cut;
    for (int left = dice.oneOf({1, 1, 2, 3}); left > 0; --left) cut.insert(dice.pick(rules));
    const bool downstream = dice.percent(65);
    const bool upstream = dice.percent(downstream ? 15 : 85);
    const bool siblings = dice.percent(70);
    const auto belongs = [&](RuleRef rule) {
        return std::ranges::any_of(cut, [&](RuleRef member) {
            return (downstream && feeds(program, member, rule)) || (upstream && feeds(program, rule, member)) ||
                   (siblings && program.rule(rule).head.name == program.rule(member).head.name);
        });
    };
    for (std::size_t size = 0; std::exchange(size, cut.size()) != cut.size();)
        std::ranges::copy_if(rules, std::inserter(cut, cut.end()), belongs);
    return {cut.begin(), cut.end()};
}

/// One way through the dataflow, which may leave other sources and readers of its relations behind.
Rules randomPath(const CheckedProgram& program, const Rules& rules, Dice& dice) {
    for (Rules path{dice.pick(rules)};;) {
        Rules readers = rules;
        std::erase_if(readers, [&](RuleRef ref) {
            return !feeds(program, path.back(), ref) || std::ranges::count(path, ref) > 0;
        });
        if (readers.empty()) return path;
        path.push_back(dice.pick(readers));
    }
}

}  // namespace

Step randomStep(const Variant& variant, Dice& dice) {
    const CheckedProgram& program = variant.folded();
    Rules userRules;
    for (const ComponentId id : program.syntax.components.ids())
        std::ranges::copy_if(program.rulesOf(id), std::back_inserter(userRules),
                             [&](RuleRef ref) { return !language::isGenerated(program, ref); });
    const RuleRef chosen = dice.pick(userRules);
    const StepWord component{program.component(chosen.component).name, {}};
    const Rule& rule = program.rule(chosen);
    if (rule.kind == RuleKind::Message && dice.percent(12)) {
        Names taken = language::takenNames(program);
        // The name of another component's relation is free too.
        const Relation* watched = nullptr;
        for (const SafetyProperty& property : program.syntax.properties)
            watched = &program.relations[*atomsOf(property.body).front()->relation()];
        const Relation& other = program.relations[dice.pick(program.relations.ids())];
        const Relation& namesake = watched && !program.findRelation(chosen.component, watched->name) ? *watched : other;
        const bool isFree = !program.findRelation(chosen.component, namesake.name);
        return SplitStep{component,
                         rewrite::ruleNameOf(program, chosen),
                         {isFree ? namesake.name : takeFreshName("ready", taken), {}}};
    }
    if (dice.percent(70)) {
        std::erase_if(userRules, [&](RuleRef ref) { return ref.component != chosen.component; });
        return decoupleStepFor(variant, (dice.percent(25) ? randomPath : randomCut)(program, userRules, dice));
    }
    PartitionStep step{component, dice.percent(90) ? 2 : 3, std::nullopt, std::nullopt};
    if (const std::vector<const Atom*> atoms = program.dynamicAtoms(rule); !atoms.empty() && dice.percent(65)) {
        const Atom& atom = *dice.pick(atoms);
        if (!atom.arguments.empty())
            step.key = rewrite::keyNameOf(program, {*atom.relation(), dice.below(atom.arguments.size())});
    }
    return step;
}

std::vector<RewriteKind> kindsFor(const Step& step) {
    if (std::holds_alternative<DecoupleStep>(step)) return {decouplingKinds.begin(), decouplingKinds.end()};
    if (std::holds_alternative<PartitionStep>(step)) return {partitioningKinds.begin(), partitioningKinds.end()};
    return {RewriteKind::Split};
}

}  // namespace perdix::test
