#include "core/rewrite/judgement.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/rewrite/naming.h"

namespace perdix {
namespace {

/// A generated rule has no place of its own, so its component's stands in.
SourceRange placeOf(const CheckedProgram& program, RuleRef ref) {
    const SourceRange& range = program.rule(ref).range;
    return range.known() ? range : program.component(ref.component).range;
}

}  // namespace

std::string_view describe(Condition condition) {
    switch (condition) {
    case Condition::NoTickClock: return "Ticks are not used as a clock";
    case Condition::OwnLayout: return "The program does not partition this component itself";
    case Condition::NoCommonRelation: return "The halves read no common relation";
    case Condition::StayingReadsNothingMoved: return "The staying rules read nothing that the moving rules derive";
    case Condition::MovingReadsNothingStaying: return "The moving rules read nothing that the staying rules derive";
    case Condition::NoAggregateOrNegation: return "The moving rules have no aggregate or negation";
    case Condition::OneAtom: return "Each moving rule reads one atom at most";
    case Condition::BundlesStayWhole: return "Each sealed bundle goes to one node";
    case Condition::MessagesStillCollapse: return "A message that was sent once is still sent once";
    case Condition::LogBeforeMessages:
        return "Logged facts are on disk before messages that follow from the same input";
    case Condition::NoNegation: return "The rules negate nothing that can change";
    case Condition::OnlyThresholds: return "An aggregate is used only as a threshold that stays true";
    case Condition::OnlyGrows: return "All that the rules read only grows, or is only copied fact by fact";
    case Condition::StateMachine:
        return "The rules are a state machine: a tick without input changes and sends nothing";
    case Condition::StartsAlike: return "At its start, the moving half acts on no state of the staying half";
    case Condition::ResultsFlowBack: return "The staying rules read what the moving rules derive";
    case Condition::BatchesStayInOrder: return "The batches of earlier steps stay whole and in order";
    case Condition::MessagesKeepKey:
        return "A message that one input can cause for several keys keeps the key, or is a seal";
    case Condition::SomeInputKeyed: return "Some input has a key, and the others are replicated";
    case Condition::PartitionsKeepKeys: return "Partitioned components still have keys afterwards";
    case Condition::KeysAgree: return "Facts that are joined, negated or grouped together share a key";
    case Condition::PlainMessageRule: break;
    }
    return "The rule is a message, and not a seal";
}

bool Judgement::meets(Condition condition) const {
    return std::ranges::find(objections, condition, &Objection::condition) == objections.end();
}

void Judgement::record(Condition condition, std::vector<Objection> found) {
    conditions.push_back(condition);
    for (Objection& objection : found) {
        objection.condition = condition;
        const bool known = std::ranges::any_of(objections, [&](const Objection& one) {
            return one.condition == condition && one.reason == objection.reason;
        });
        if (!known) objections.push_back(std::move(objection));
    }
}

void Judgement::support(Condition condition, std::string reason, std::vector<RuleRef> deciding) {
    evidence.push_back({condition, std::move(reason), std::move(deciding)});
}

std::vector<RuleRef> Judgement::rulesDeciding(Condition condition, const CheckedProgram& program) const {
    std::set<RuleRef> found;
    const auto addFrom = [&](const auto& findings) {
        for (const auto& finding : findings) {
            if (finding.condition == condition) found.insert(finding.rules.begin(), finding.rules.end());
        }
    };
    meets(condition) ? addFrom(evidence) : addFrom(objections);
    if (!found.empty()) return {found.begin(), found.end()};
    const bool aboutAll = condition == Condition::NoTickClock || condition == Condition::OwnLayout;
    return rules.empty() || aboutAll ? program.rulesOf(component) : rules;
}

Key keyOf(RelationId relation, const KeyFunction& function) {
    return {relation, *function.columns().begin(), function};
}

Diagnostics explain(const Judgement& judgement, const CheckedProgram& program) {
    Diagnostics diagnostics;
    for (const Objection& objection : judgement.objections) {
        const std::vector<RuleRef>& rules = objection.rules;
        addError(diagnostics,
                 rules.empty() ? program.component(judgement.component).range : placeOf(program, rules.front()),
                 fmt::format("`{}` does not hold: {}", nameOf(judgement.kind), objection.reason));
        for (std::size_t i = 1; i < rules.size(); ++i) {
            diagnostics.push_back({Severity::Note, placeOf(program, rules[i]),
                                   fmt::format("see also {}", rewrite::mention(program, rules[i]))});
        }
        diagnostics.push_back({Severity::Note, {}, fmt::format("failed condition: {}", describe(objection.condition))});
        if (!objection.advice.empty()) diagnostics.push_back({Severity::Note, {}, objection.advice});
    }
    return diagnostics;
}

}  // namespace perdix
