#include "core/rewrite/judgement.h"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "core/rewrite/naming.h"

namespace perdix {
namespace {

/// A generated rule has no place of its own, so its component's stands in.
SourceRange placeOf(const CheckedProgram& program, RuleRef ref) {
    const SourceRange& range = program.rule(ref).range;
    return range.known() ? range : program.component(ref.component).range;
}

/// A diagnostic has neither a capital nor a full stop.
std::string asClause(std::string sentence) {
    if (sentence.ends_with('.')) sentence.pop_back();
    if (!sentence.empty())
        sentence.front() = static_cast<char>(std::tolower(static_cast<unsigned char>(sentence.front())));
    return sentence;
}

}  // namespace

std::string_view describe(Condition condition) {
    switch (condition) {
    case Condition::NoTickClock: return "Only timers and messages tell the time";
    case Condition::OwnLayout: return "The program leaves this component's partitions to Perdix";
    case Condition::NoCommonRelation: return "Each relation is read by one half only";
    case Condition::StayingReadsNothingMoved: return "The staying rules can do without the results of the moving rules";
    case Condition::MovingReadsNothingStaying:
        return "The moving rules can do without the results of the staying rules";
    case Condition::NoAggregateOrNegation: return "The moving rules are free of aggregates and negation";
    case Condition::OneAtom: return "Each moving rule looks at one fact at a time";
    case Condition::BundlesStayWhole: return "Each sealed bundle goes to one node";
    case Condition::MessagesStillCollapse: return "A message that was sent once is still sent once";
    case Condition::LogBeforeMessages: return "Logs reach the disk before the messages that rely on them leave";
    case Condition::NoNegation: return "The rules rely on facts being there, and not on their absence";
    case Condition::OnlyThresholds: return "An aggregate is used only as a threshold that stays true";
    case Condition::OnlyGrows: return "What the rules read only grows, or is copied fact by fact";
    case Condition::StateMachine: return "The rules act only when an input comes";
    case Condition::StartsAlike: return "The moving rules wait for an input before they use state that stays";
    case Condition::ResultsFlowBack: return "The staying rules read what the moving rules derive";
    case Condition::BatchesStayInOrder: return "The batches of earlier steps stay whole and in order";
    case Condition::MessagesKeepKey: return "Each message is sent by one partition only";
    case Condition::SomeInputKeyed: return "Some input has a key, and the others go to every partition";
    case Condition::PartitionsKeepKeys: return "Partitioned components still have keys afterwards";
    case Condition::KeysAgree: return "Facts that a rule brings together have the same key";
    case Condition::PlainMessageRule: break;
    }
    return "The rule sends a plain message";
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

Diagnostics explainBriefly(const Judgement& judgement, const CheckedProgram& program) {
    Diagnostics diagnostics;
    // The notes have the places, and a refusal without any is about the component.
    addError(diagnostics, judgement.blockers.empty() ? program.component(judgement.component).range : SourceRange(),
             fmt::format("`{}` does not hold: {}", nameOf(judgement.kind), asClause(judgement.summary)));
    for (const Blocker& blocker : judgement.blockers)
        diagnostics.push_back({Severity::Note, placeOf(program, blocker.rules.front()), asClause(blocker.reason)});
    for (const Objection& objection : judgement.objections) {
        const auto isIt = [&](const Blocker& blocker) { return blocker.rules == objection.rules; };
        if (objection.advice.empty() || (!judgement.blockers.empty() && std::ranges::none_of(judgement.blockers, isIt)))
            continue;
        diagnostics.push_back({Severity::Note, {}, objection.advice});
        break;
    }
    return diagnostics;
}

}  // namespace perdix
