// For each run after a step there is one before it with the same history, in which each node has done at least as much.
// So a property can break in only two ways:
//
//   .never tally(1)               a relation now passes through facts that it used to skip
//   .never put(k), !kept(k)       a negated relation now gets its facts later than the others
#include "core/rewrite/property_risks.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/analysis/idleness.h"
#include "core/language/provenance.h"

namespace perdix::rewrite {
namespace {

class RiskFinder {
public:
    RiskFinder(const Analyses& analyses, const Judgement& judgement)
        : analyses_(analyses),
          program_(analyses.program()),
          judgement_(judgement),
          usage_(analyses.usage(judgement.component)),
          idleness_(analyses, judgement.component, program_.rulesOf(judgement.component),
                    analysis::ownInputs(analyses, judgement.component)) {
        const bool isOneWay = judgement.kind != RewriteKind::Asymmetric && !judgement.rules.empty();
        affected_ = isOneWay ? judgement.rules : program_.rulesOf(judgement.component);
        for (const RuleRef ref : affected_) {
            const Rule& rule = program_.rule(ref);
            // Any other message counts only from its arrival, which could always be late.
            if (rule.kind != RuleKind::Message || program_.relations[*rule.head.relation()].output)
                delayed_.insert(nameInProperties(rule.head));
        }
        if (!judgement.rules.empty()) findWhatTakesTicks();
        if (std::ranges::count(judgement.conditions, Condition::OnlyThresholds) > 0) findRisingAggregates();
        if (judgement.kind == RewriteKind::StateMachine) findViewsOfCopiedState();
    }

    std::optional<Caution> riskTo(const SafetyProperty& property) const {
        for (const Atom* atom : atomsOf(property.body)) {
            if (!program_.dynamicRelation(*atom)) continue;
            if (!atom->negated && inexact_.contains(atom->name))
                return caution(property,
                               fmt::format("`{}` can now pass through facts that it used to skip", atom->name));
            const bool isDelayed = delayed_.contains(atom->name) && (!keepsTicksWhole() || readsClientInput(property));
            if (atom->negated && (isDelayed || fromStart_.contains(atom->name)))
                return caution(property, fmt::format("`{}` can now get its facts later", atom->name));
        }
        return std::nullopt;
    }

private:
    static Caution caution(const SafetyProperty& property, const std::string& cause) {
        return {fmt::format("The step may break the `.never` on line {}, since {}. Verify the result.",
                            property.range.start().line, cause),
                property.range};
    }

    std::string nameInProperties(const Atom& head) const {
        const language::RelationSource& source =
            language::provenanceOf(program_).of(program_.relations[*head.relation()].uid);
        if (!source.replaces) return head.name;
        return program_.relations[*language::relationWith(program_, judgement_.component, *source.relation)].name;
    }

    /// Whether all that follows from one message still happens in one tick of one node.
    bool keepsTicksWhole() const {
        if (judgement_.kind == RewriteKind::Mutual) return true;
        return (judgement_.kind == RewriteKind::Cohash || judgement_.kind == RewriteKind::Dependencies) &&
               std::ranges::none_of(usage_, [](const RelationUsage& one) { return one.stream.has_value(); });
    }

    /// Such an input holds at the relay, before anything has followed from it.
    bool readsClientInput(const SafetyProperty& property) const {
        return std::ranges::any_of(program_.clientInputs(judgement_.component), [&](RelationId input) {
            return std::ranges::any_of(atomsOf(property.body), [&](const Atom* atom) {
                return !atom->negated && atom->name == program_.relations[input].name;
            });
        });
    }

    /// One half does not wait while the other starts, or settles.
    void findWhatTakesTicks() {
        for (const RelationId id : usage_.ids()) {
            if (usage_[id].derivers.empty()) continue;
            const std::string name = nameInProperties(program_.rule(usage_[id].derivers.front()).head);
            if (idleness_.gainsWhenIdle(id)) delayed_.insert(name);
            if (analyses_.lifetimes(judgement_.component).of(id).spontaneous) fromStart_.insert(name);
        }
    }

    void findRisingAggregates() {
        for (const RuleRef ref : affected_) {
            if (findAggregate(program_.rule(ref))) inexact_.insert(nameInProperties(program_.rule(ref).head));
        }
    }

    /// Between batches, the new node's copy of the staying half's state is out of date. Rules that need no input see
    /// that.
    void findViewsOfCopiedState() {
        const auto stays = [this](RuleRef ref) { return std::ranges::count(affected_, ref) == 0; };
        // Each relation that follows from the copy, and whether a join, a negation or an aggregate is on the way.
        std::set<std::pair<RelationId, bool>> seen;
        std::vector<std::pair<RelationId, bool>> waiting;
        for (const RelationId id : usage_.ids()) {
            if (std::ranges::any_of(usage_[id].derivers, stays) &&
                !analyses_.lifetimes(judgement_.component).of(id).constant)
                waiting.emplace_back(id, false);
        }
        while (!waiting.empty()) {
            const auto [read, wasCombined] = waiting.back();
            waiting.pop_back();
            for (const RuleRef ref : usage_[read].readers) {
                const Rule& rule = program_.rule(ref);
                if (stays(ref) || rule.kind != RuleKind::SameTick || idleness_.triggerOf(rule)) continue;
                const bool combined = wasCombined || !isLinear(program_, rule);
                if (combined) inexact_.insert(nameInProperties(rule.head));
                if (seen.emplace(*rule.head.relation(), combined).second)
                    waiting.emplace_back(*rule.head.relation(), combined);
            }
        }
    }

    const Analyses& analyses_;
    const CheckedProgram& program_;
    const Judgement& judgement_;
    const ComponentUsage& usage_;
    analysis::Idleness idleness_;
    /// The rules whose timing the step changes.
    std::vector<RuleRef> affected_;
    Names delayed_;
    Names fromStart_;
    Names inexact_;
};

}  // namespace

std::vector<Caution> risksToProperties(const Analyses& analyses, const Judgement& judgement) {
    std::vector<Caution> risks;
    if (analyses.program().syntax.properties.empty() || judgement.kind == RewriteKind::Split) return risks;
    const RiskFinder finder(analyses, judgement);
    for (const SafetyProperty& property : analyses.program().syntax.properties) {
        if (std::optional<Caution> risk = finder.riskTo(property)) risks.push_back(std::move(*risk));
    }
    return risks;
}

}  // namespace perdix::rewrite
