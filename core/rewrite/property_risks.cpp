// For each run after a step there is one before it with the same history, in which each node has done at least as much.
// So a plain `.never` can break in only two ways:
//
//   .never tally(1)               a relation now passes through facts that it used to skip
//   .never put(k), !kept(k)       a negated relation now gets its facts later than the others
//
// A `.never now` also sees that one half of a node lags behind the other, in any relation that it reads. Once a run is
// calm nothing lags, so a `.never finally` is safe from delays.
#include "core/rewrite/property_risks.h"

#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include "core/analysis/idleness.h"
#include "core/language/located.h"
#include "core/language/provenance.h"
#include "core/language/spelling.h"

namespace perdix::rewrite {
namespace {

/// How a match of a property depends on one relation of the protocol. Through an aggregate it does in both ways.
struct Reading {
    std::string name;
    bool needsPresence = false;
    bool needsAbsence = false;
};

/// Follows the property through the observer's rules.
std::vector<Reading> readingsOf(const CheckedProgram& program, const SafetyProperty& property) {
    std::vector<Reading> readings;
    std::set<std::tuple<RelationId, bool, bool>> seen;
    std::deque<std::pair<const std::vector<Literal>*, Reading>> bodies{{&property.body, {{}, true, false}}};
    for (; !bodies.empty(); bodies.pop_front()) {
        for (const Atom* atom : atomsOf(*bodies.front().first)) {
            Reading reading = bodies.front().second;
            reading.name = language::unlocatedName(atom->name);
            if (atom->negated) std::swap(reading.needsPresence, reading.needsAbsence);
            const std::optional<RelationId> id = program.dynamicRelation(*atom);
            if (!id || !seen.emplace(*id, reading.needsPresence, reading.needsAbsence).second) continue;
            readings.push_back(reading);
            for (const Rule& rule : program.syntax.observer.rules) {
                if (rule.head.name == atom->name)
                    bodies.emplace_back(&rule.body, findAggregate(rule) ? Reading{{}, true, true} : reading);
            }
        }
    }
    return readings;
}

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
        const std::vector<Reading> readings = readingsOf(program_, property);
        for (const Reading& reading : readings) {
            if (const std::string cause = riskIn(reading, readings, property.kind); !cause.empty()) {
                return Caution{fmt::format("The step may break the `{}` on line {}, since {}. Verify the result.",
                                           language::spell(language::propertySpellings, property.kind),
                                           property.range.start().line, cause),
                               property.range};
            }
        }
        return std::nullopt;
    }

private:
    /// Empty if there is none.
    std::string riskIn(const Reading& reading, const std::vector<Reading>& all, PropertyKind kind) const {
        const std::string& name = reading.name;
        const bool isDelayed = delayed_.contains(name) && (!keepsTicksWhole() || readsClientInput(all));
        switch (kind) {
        case PropertyKind::NeverFinally:
            return inexact_.contains(name) ? fmt::format("`{}` can now have facts that it used to skip", name) : "";
        case PropertyKind::Sometimes: return {};
        case PropertyKind::NeverNow:
            if (isDelayed) return fmt::format("`{}` can now change later than the facts that it follows from", name);
            break;
        case PropertyKind::Never: break;
        }
        if (reading.needsPresence && inexact_.contains(name))
            return fmt::format("`{}` can now pass through facts that it used to skip", name);
        if (reading.needsAbsence && (isDelayed || fromStart_.contains(name)))
            return fmt::format("`{}` can now get its facts later", name);
        return {};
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
               !getsBatches(usage_);
    }

    /// Such an input holds at the relay, before anything has followed from it.
    bool readsClientInput(const std::vector<Reading>& readings) const {
        return std::ranges::any_of(program_.clientInputs(judgement_.component), [&](RelationId input) {
            return std::ranges::any_of(readings, [&](const Reading& reading) {
                return reading.needsPresence && reading.name == program_.relations[input].name;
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
