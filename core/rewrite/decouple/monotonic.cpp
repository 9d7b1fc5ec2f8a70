// Monotonic decoupling: rules whose results only grow reach the same end, however late their facts come.
//
//   .component a                              .component a
//   r(n) :- p(n);  .persist r           =>    r(n) :- p(n);  .persist r
//   y@c() :~ r(n), r(m), n != m, …            r@b[0](n) :~ r(n)                 sent once for each fact
//                                             .component b for a
//                                             .persist r;  y@c() :~ r(n), r(m), n != m, …
//
// A negation is excluded because a fact that is on its way would count as missing. A relation that can lose facts is
// excluded because its facts may no longer meet, unless each is taken alone into one that keeps it. An exact count is
// excluded because facts that came together now come one by one, and the count passes through every value.
#include <fmt/format.h>

#include <algorithm>

#include "core/analysis/growth.h"
#include "core/rewrite/decouple/cut_conditions.h"
#include "core/rewrite/decouple/decoupling.h"
#include "core/rewrite/decouple/division.h"
#include "core/rewrite/decouple/failing.h"
#include "core/rewrite/naming.h"

namespace perdix::rewrite {
namespace {

class MonotonicityCheck {
public:
    MonotonicityCheck(const Cut& cut, std::set<RelationId> assumed)
        : cut_(cut),
          program_(cut.program()),
          growth_(cut.analyses(), cut.component(), assumed),
          assumed_(std::move(assumed)) {}

    void judge(const std::vector<RuleRef>& rules, Judgement& judgement) {
        for (const RuleRef ref : rules) check(ref);
        for (const Condition condition : {Condition::NoNegation, Condition::OnlyThresholds, Condition::OnlyGrows}) {
            if (!objections_[condition].empty() || !undecided_.contains(condition))
                judgement.record(condition, std::move(objections_[condition]));
        }
        for (const auto& [relation, reader] : read_) support(relation, reader, judgement);
    }

private:
    bool isClaimed(const std::string& relation) const {
        return std::ranges::any_of(program_.component(cut_.component()).declarations, [&](const Declaration& one) {
            return one.kind == DeclarationKind::AssumeForgettable && one.name == relation;
        });
    }

    bool readsAggregateOfOtherHalf(RuleRef ref) const {
        return std::ranges::any_of(program_.dynamicAtoms(program_.rule(ref)), [&](const Atom* atom) {
            const RelationId read = *atom->relation();
            return growth_.rises(read) && cut_.halfOf(cut_.usage(read).derivers.front()) != cut_.halfOf(ref);
        });
    }

    /// A count passes only through smaller values on its way, but a `min` or a `max` through any.
    bool mayFailOnTheWay(const Rule& rule) const {
        return mayFail(rule) && std::ranges::any_of(program_.dynamicAtoms(rule), [&](const Atom* atom) {
                   if (!growth_.rises(*atom->relation())) return false;
                   const Rule& deriver = program_.rule(cut_.usage(*atom->relation()).derivers.front());
                   return findAggregate(deriver, AggregateKind::Min) || findAggregate(deriver, AggregateKind::Max);
               });
    }

    void check(RuleRef ref) {
        for (const Atom* atom : program_.dynamicAtoms(program_.rule(ref))) read_.try_emplace(*atom->relation(), ref);
        if (readsAggregateOfOtherHalf(ref)) {
            objections_[Condition::OnlyGrows].push_back(
                {mention(program_, ref) +
                     " reads an aggregate of the other half, whose facts are replaced as it changes",
                 {ref},
                 "keep the aggregate and its readers together"});
        }
        if (mayFailOnTheWay(program_.rule(ref))) {
            objections_[Condition::OnlyThresholds].push_back(
                {mention(program_, ref) +
                     " calculates with a `min` or a `max`, and could overflow on a value that it now skips",
                 {ref},
                 "compare the aggregate itself with the threshold"});
        }
        std::set<analysis::GrowthFault> reported;
        for (const analysis::Nonmonotonicity& found : growth_.faultsOfMoving(ref)) {
            noteUndecided(found);
            if (reported.insert(found.fault).second) report(ref, found);
        }
    }

    void noteUndecided(const analysis::Nonmonotonicity& found) {
        if (found.fault == analysis::GrowthFault::Negates && growth_.rises(found.relation))
            undecided_.insert(Condition::OnlyThresholds);
        if (found.fault == analysis::GrowthFault::Aggregates || growth_.grows(found.relation) ||
            growth_.rises(found.relation))
            return;
        undecided_.insert(Condition::OnlyGrows);
        const auto aggregates = [this](RuleRef ref) { return findAggregate(program_.rule(ref)) != nullptr; };
        if (std::ranges::any_of(cut_.usage(found.relation).derivers, aggregates))
            undecided_.insert(Condition::OnlyThresholds);
    }

    void report(RuleRef ref, const analysis::Nonmonotonicity& found) {
        const Rule& rule = program_.rule(ref);
        const auto object = [&](Condition condition, std::string reason, std::string advice = {}) {
            const bool isOwn = found.fault == analysis::GrowthFault::Aggregates;
            objections_[condition].push_back(
                about(isOwn ? *rule.head.relation() : found.relation, {std::move(reason), {ref}, std::move(advice)}));
        };
        const std::string name = mention(program_, ref);
        const std::string& relation = program_.relations[found.relation].name;
        switch (found.fault) {
        case analysis::GrowthFault::Negates:
            return object(
                Condition::NoNegation,
                fmt::format("{} negates `{}`, so a fact that is on its way would count as missing", name, relation),
                carriesForward(rule) && !isClaimed(rule.head.name)
                    ? fmt::format("if the rule only collects garbage, claim that with `.assume forgettable {}`",
                                  rule.head.name)
                    : "");
        case analysis::GrowthFault::Aggregates:
            return object(
                Condition::OnlyThresholds,
                fmt::format(
                    "{} gives out the exact value of its aggregate, which would pass through values that it now skips",
                    name));
        case analysis::GrowthFault::ReadsExactValue:
            return object(
                Condition::OnlyThresholds,
                fmt::format("{} uses the exact value of `{}`, which would pass through values that it now skips", name,
                            relation),
                "test only a threshold that stays true, as `n >= 2` does for a count");
        case analysis::GrowthFault::ReadsTransient: break;
        }
        std::vector<RuleRef> blamed{ref};
        blamed.insert(blamed.end(), cut_.usage(found.relation).derivers.begin(),
                      cut_.usage(found.relation).derivers.end());
        objections_[Condition::OnlyGrows].push_back(
            about(found.relation, {fmt::format("{} reads `{}`, which can lose facts", name, relation),
                                   std::move(blamed), fmt::format("persist `{}`", relation)}));
    }

    void support(RelationId id, RuleRef reader, Judgement& judgement) const {
        const std::string& name = program_.relations[id].name;
        const RelationUsage& usage = cut_.usage(id);
        if (growth_.rises(id))
            return judgement.support(Condition::OnlyThresholds,
                                     fmt::format("`{}` moves one way, and is only tested against a threshold", name),
                                     usage.readers);
        std::string why = "follows from relations that only grow";
        if (usage.persisted) why = "is persisted, so its facts stay true";
        if (assumed_.contains(id)) {
            why = "is assumed to lose only garbage";
            judgement.support(Condition::NoNegation,
                              fmt::format("the rule that drops facts of `{}` is assumed not to count", name),
                              usage.derivers);
        }
        if (!growth_.grows(id)) why = "is only copied, fact by fact";
        judgement.support(Condition::OnlyGrows, fmt::format("`{}` {}", name, why),
                          growth_.grows(id) ? usage.derivers : std::vector{reader});
    }

    const Cut& cut_;
    const CheckedProgram& program_;
    analysis::Growth growth_;
    std::set<RelationId> assumed_;
    std::map<Condition, Objections> objections_;
    /// Conditions that cannot be judged until another is met.
    std::set<Condition> undecided_;
    std::map<RelationId, RuleRef> read_;
};

/// The claims whose rule moves with its relation.
std::vector<const Declaration*> usableClaims(const Cut& cut) {
    std::vector<const Declaration*> claims;
    for (const Declaration& declaration : cut.program().component(cut.component()).declarations) {
        if (declaration.kind != DeclarationKind::AssumeForgettable) continue;
        const RelationUsage& usage = cut.usage(*cut.program().findRelation(cut.component(), declaration.name));
        std::vector<RuleRef> keepers = usage.derivers;
        std::erase_if(keepers, [&](RuleRef ref) { return !carriesForward(cut.program().rule(ref)); });
        if (!usage.persisted && !keepers.empty() && cut.staying(keepers).empty()) claims.push_back(&declaration);
    }
    return claims;
}

Judgement judgeAssuming(const Cut& cut, const std::vector<const Declaration*>& claims) {
    Judgement judgement = beginJudgement(RewriteKind::Monotonic, cut.analyses(), cut.component());
    judgement.rules = cut.moving();
    std::set<RelationId> assumed;
    for (const Declaration* claim : claims) {
        assumed.insert(*cut.program().findRelation(cut.component(), claim->name));
        judgement.assumptions.push_back(
            {fmt::format("the rule that drops facts of `{}` only collects garbage", claim->name), claim->range});
    }
    MonotonicityCheck(cut, std::move(assumed)).judge(judgement.rules, judgement);
    judgement.record(Condition::StayingReadsNothingMoved, stayingReadsMoved(cut));
    judgement.record(Condition::BundlesStayWhole, bundlesSplit(cut));
    if (!judgement.holds()) return judgement;
    // Without an assumption every message of the moving half stays true, and so is sent many times anyway.
    if (!claims.empty())
        judgement.record(Condition::MessagesStillCollapse, messagesNoLongerCollapse(cut, Crossing::Batched));
    judgement.record(Condition::LogBeforeMessages, messagesOvertakeLog(cut, Crossing::Forwarded));
    return judgement;
}

}  // namespace

Judgement judgeMonotonic(const Cut& cut) {
    return judgeAssuming(cut, usableClaims(cut));
}

Judgement judgeBothMonotonic(const Cut& cut) {
    Judgement judgement = beginJudgement(RewriteKind::Asymmetric, cut.analyses(), cut.component());
    judgement.rules = cut.moving();
    MonotonicityCheck(cut, {}).judge(cut.program().rulesOf(cut.component()), judgement);
    judgement.record(Condition::BundlesStayWhole, bundlesSplit(cut));
    Objections logs;
    for (const RelationId id : cut.program().relations.ids()) {
        if (cut.usage(id).logged)
            logs.push_back(about(id, {fmt::format("either half could answer before the other has `{}` on disk",
                                                  cut.program().relations[id].name),
                                      cut.usage(id).derivers}));
    }
    judgement.record(Condition::LogBeforeMessages, std::move(logs));
    return judgement;
}

language::Revision decoupleMonotonic(const Cut& cut, const std::string& name, const Judgement& judgement) {
    Division division(cut, name, judgement, cut.takenInputs());
    const analysis::Growth growth(cut.analyses(), cut.component());
    const auto pass = [&](RelationId id, Half from) {
        division.forward(id, from);
        const auto keepsItThere = [&](RuleRef ref) {
            return cut.halfOf(ref) != from && isPersistence(cut.program().rule(ref));
        };
        if (!growth.grows(id) || std::ranges::any_of(cut.usage(id).derivers, keepsItThere)) return;
        division.writerFor(id, language::RuleRole::Mirror).write(division.half(otherThan(from)), R"(
            # Keeps the forwarded `${r}`, which only grows.
            ${r}(${x}) :+ ${r}(${x}))");
    };
    for (const RelationId id : cut.program().relations.ids()) {
        if (cut.isForwarded(id)) pass(id, Half::Staying);
        if (judgement.kind == RewriteKind::Asymmetric && cut.flowsBack(id)) pass(id, Half::Moving);
    }
    return division.finish();
}

}  // namespace perdix::rewrite
