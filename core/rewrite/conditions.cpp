#include "core/rewrite/conditions.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/analysis/induction/idle_proofs.h"
#include "core/language/placement.h"
#include "core/rewrite/naming.h"

namespace perdix::rewrite {
namespace {

Objection objectionTo(const ClockUse& use, const CheckedProgram& program) {
    const std::string rule = mention(program, use.rule);
    const std::string advice = "let a `.timer` mark the time instead";
    switch (use.kind) {
    case ClockKind::ReadsTickNumber:
        return {fmt::format("{} reads the tick number, which would differ on other nodes", rule), {use.rule}, advice};
    case ClockKind::CountsTicks:
        return {fmt::format("{} counts ticks for ever, so the node never settles", rule), {use.rule}, advice};
    case ClockKind::Oscillates:
        return {fmt::format("{} flips at every tick, so the node never settles", rule), {use.rule}, advice};
    case ClockKind::CountsRepeats: break;
    }
    return {fmt::format("{} counts the repeats of `{}`, a message that stays true, and so its sender's ticks", rule,
                        program.rule(*use.sender).head.name),
            {use.rule, *use.sender},
            "send the message once, or keep it in a persisted relation and count that"};
}

Objections clockUses(const Analyses& analyses, ComponentId component) {
    const CheckedProgram& program = analyses.program();
    // Its receivers may count the repeats of its messages.
    std::set<ComponentId> concerned{component};
    for (const RuleRef ref : program.rulesOf(component)) {
        for (const std::string& name : analyses.valueFlow().receivers(ref)) {
            if (const std::optional<ComponentId> receiver = program.syntax.findComponent(name))
                concerned.insert(*receiver);
        }
    }
    Objections objections;
    for (const ComponentId id : concerned) {
        for (const ClockUse& use : analyses.clockUses(id)) {
            if (id == component || (use.sender && use.sender->component == component))
                objections.push_back(objectionTo(use, program));
        }
    }
    return objections;
}

Objections ownLayout(const Analyses& analyses, ComponentId id) {
    const Component& component = analyses.program().component(id);
    for (const RuleRef ref : analyses.program().rulesOf(id)) {
        const auto readsIt = [](const Atom* atom) { return isBuiltIn(*atom, BuiltIn::PhysicalAddress); };
        if (std::ranges::none_of(atomsOf(analyses.program().rule(ref).body), readsIt)) continue;
        return {{fmt::format("{} reads `physicalAddress`, which would differ on other nodes",
                             mention(analyses.program(), ref)),
                 {ref},
                 "apply the step to the original program, with the recipe that made this one"}};
    }
    if ((component.partitions == 1 || language::partitioningOf(analyses.program(), id)) &&
        !analyses.valueFlow().isPartitionedByRule(component.name))
        return {};
    return {{fmt::format("the program's own rules choose among the partitions of `{}`, and their keys are not known",
                         component.name),
             {},
             "apply the step to the original program, with the recipe that made this one"}};
}

Objection objectionTo(const analysis::NonQuiescentRule& found, const CheckedProgram& program) {
    const std::string name = mention(program, found.rule);
    const std::string& head = program.rule(found.rule).head.name;
    switch (found.kind) {
    case analysis::IdleEffect::Sends:
        return {fmt::format("{} can send in a tick without input", name), {found.rule}, "let an input trigger it"};
    case analysis::IdleEffect::Adds:
        return {fmt::format("{} can add to `{}` in a tick without input", name, head),
                {found.rule},
                "let an input trigger it"};
    case analysis::IdleEffect::Drops: break;
    }
    return {fmt::format("facts that {} carries can be gone after a tick without input", name),
            {found.rule},
            fmt::format("let only an input remove facts of `{0}`, as in `{0}(x) :+ {0}(x), !request(x)`", head)};
}

std::string whyItIsSilent(const Rule& message, const analysis::Idleness& idleness) {
    if (const Atom* trigger = idleness.triggerOf(message))
        return fmt::format("`{}` needs `{}`, which exists only with an input", message.head.name, trigger->name);
    if (idleness.isSilent(message))
        return fmt::format("`{}` is sent only on an input, or at the start", message.head.name);
    return fmt::format("`{}` is not sent without an input: by induction, each tick uses up whatever made the rule fire",
                       message.head.name);
}

}  // namespace

void judgeStateMachine(const CheckedProgram& program, const analysis::Idleness& idleness,
                       const std::vector<RuleRef>& rules, Judgement& judgement) {
    Objections objections;
    for (const analysis::NonQuiescentRule& found :
         analysis::IdleProofs(idleness).nonQuiescentRules(analysis::Asking::UntilOneFails))
        objections.push_back(objectionTo(found, program));
    std::set<RelationId> proved;
    for (const analysis::NonQuiescentRule& found : idleness.nonQuiescentRules()) {
        if (found.kind != analysis::IdleEffect::Sends) proved.insert(*program.rule(found.rule).head.relation());
    }
    std::set<RelationId> carried;
    for (const RuleRef ref : objections.empty() ? rules : std::vector<RuleRef>()) {
        const Rule& rule = program.rule(ref);
        if (rule.kind == RuleKind::Message) {
            judgement.support(Condition::StateMachine, whyItIsSilent(rule, idleness), {ref});
        } else if (rule.kind == RuleKind::NextTick && carried.insert(*rule.head.relation()).second) {
            judgement.support(Condition::StateMachine,
                              fmt::format("`{}` does not change without an input{}", rule.head.name,
                                          proved.contains(*rule.head.relation())
                                              ? ": by induction, its rules then carry just the facts that they last did"
                                              : ""),
                              idleness.deriversOf(*rule.head.relation()));
        }
    }
    judgement.record(Condition::StateMachine, std::move(objections));
}

Judgement beginJudgement(RewriteKind kind, const Analyses& analyses, ComponentId component) {
    Judgement judgement{kind, component};
    judgement.record(Condition::NoTickClock, clockUses(analyses, component));
    judgement.record(Condition::OwnLayout, ownLayout(analyses, component));
    return judgement;
}

}  // namespace perdix::rewrite
