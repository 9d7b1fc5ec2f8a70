// Functional decoupling: rules that treat each fact alone can get their facts late, and in any order.
//
//   .component a                        .component a
//   r(n) :- p(n), q(n)            =>    r(n) :- p(n), q(n)
//   y@m(n) :~ r(n), member(m)           r@b[0](n) :~ r(n)
//                                       .component b for a
//                                       y@m(n) :~ r(n), member(m)
//
// A join is excluded because its facts may no longer arrive in one tick; a negation or an aggregate, because a fact
// that is still on its way would count as missing.
#include <fmt/format.h>

#include <algorithm>

#include "core/rewrite/decouple/cut_conditions.h"
#include "core/rewrite/decouple/decoupling.h"
#include "core/rewrite/naming.h"

namespace perdix::rewrite {
namespace {

std::string adviceFor(const Cut& cut, RuleRef ref) {
    const CheckedProgram& program = cut.program();
    const Rule& rule = program.rule(ref);
    if (rule.kind != RuleKind::Message || sealedAtom(rule)) return fmt::format("let {} stay", mention(program, ref));
    return fmt::format("`split {} {} as NAME` keeps that work here, so that the sending can move alone",
                       program.component(ref.component).name, toString(ruleNameOf(program, ref)));
}

Objections aggregatesAndNegations(const Cut& cut) {
    Objections objections;
    for (const RuleRef ref : cut.moving()) {
        const Rule& rule = cut.program().rule(ref);
        const auto object = [&](const std::string& what) {
            objections.push_back(
                {fmt::format("{} {}, so it must see all facts of a tick together", mention(cut.program(), ref), what),
                 {ref},
                 adviceFor(cut, ref)});
        };
        if (findAggregate(rule)) object(sealedAtom(rule) ? "seals" : "aggregates");
        for (const Atom* atom : cut.program().dynamicAtoms(rule)) {
            if (atom->negated) object(fmt::format("negates `{}`", atom->name));
        }
    }
    return objections;
}

Objections joins(const Cut& cut) {
    Objections objections;
    for (const RuleRef ref : cut.moving()) {
        std::vector<std::string> names;
        for (const Atom* atom : cut.program().dynamicAtoms(cut.program().rule(ref))) {
            if (!atom->negated) names.push_back(atom->name);
        }
        if (names.size() < 2) continue;
        objections.push_back({fmt::format("{} joins {}, whose facts may miss each other once they are forwarded",
                                          mention(cut.program(), ref), quotedList(names)),
                              {ref},
                              adviceFor(cut, ref)});
    }
    return objections;
}

/// Relies on as few `.assume unique` lines as it can.
void judgeCollapse(const Cut& cut, Judgement& judgement) {
    std::vector<const Declaration*> claims;
    for (const Declaration& one : cut.program().component(cut.component()).declarations) {
        if (one.kind == DeclarationKind::AssumeUnique) claims.push_back(&one);
    }
    judgement.record(Condition::MessagesStillCollapse, messagesNoLongerCollapse(cut, Crossing::Forwarded, claims));
    if (!judgement.holds()) return;
    for (const Declaration* claim : std::vector(claims)) {
        std::erase(claims, claim);
        if (messagesNoLongerCollapse(cut, Crossing::Forwarded, claims).empty()) continue;
        claims.push_back(claim);
        judgement.assumptions.push_back(
            {fmt::format("no two facts of `{}` have the same `{}`", claim->name, claim->attributes.front()),
             claim->range});
    }
}

}  // namespace

Judgement judgeFunctional(const Cut& cut) {
    Judgement judgement = beginJudgement(RewriteKind::Functional, cut.analyses(), cut.component());
    judgement.rules = cut.moving();
    judgement.record(Condition::NoAggregateOrNegation, aggregatesAndNegations(cut));
    // A negated atom is one more too, but the condition above has said so already.
    const auto readsOneAtom = [&](RuleRef ref) {
        return cut.program().dynamicAtoms(cut.program().rule(ref)).size() < 2;
    };
    if (Objections found = joins(cut); !found.empty() || std::ranges::all_of(judgement.rules, readsOneAtom))
        judgement.record(Condition::OneAtom, std::move(found));
    judgement.record(Condition::StayingReadsNothingMoved, stayingReadsMoved(cut));
    judgement.record(Condition::BundlesStayWhole, bundlesSplit(cut));
    if (!judgement.holds()) return judgement;
    judgeCollapse(cut, judgement);
    judgement.record(Condition::LogBeforeMessages, messagesOvertakeLog(cut, Crossing::Forwarded));
    return judgement;
}

}  // namespace perdix::rewrite
