#include "core/analysis/idleness.h"

#include <algorithm>

namespace perdix::analysis {

Environment ownInputs(const Analyses& analyses, ComponentId component) {
    Environment environment;
    for (const RelationId id : analyses.program().relations.ids()) {
        if (analyses.usage(component)[id].isInput()) environment.inputs.insert(id);
    }
    return environment;
}

Idleness::Idleness(const Analyses& analyses, ComponentId component, std::vector<RuleRef> rules, Environment environment)
    : program_(analyses.program()),
      usage_(analyses.usage(component)),
      rules_(std::move(rules)),
      environment_(std::move(environment)),
      derivers_(usage_.size()) {
    std::sort(rules_.begin(), rules_.end());
    for (const RuleRef ref : rules_) {
        if (program_.rule(ref).kind != RuleKind::Message) derivers_[*program_.rule(ref).head.relation()].push_back(ref);
    }
    lingers_ = findLingering(false);
    lingersLater_ = findLingering(true);
    findDrift();
    findFeedback();
}

/// Runs `update` on each rule that derives something, and again on the readers of its head whenever it returns true.
template <class Update>
void Idleness::propagate(Update update) const {
    for (std::set<RuleRef> waiting(rules_.begin(), rules_.end()); !waiting.empty();) {
        const Rule& rule = program_.rule(waiting.extract(waiting.begin()).value());
        if (rule.kind == RuleKind::Message || !update(rule)) continue;
        for (const RuleRef reader : usage_[*rule.head.relation()].readers) {
            if (std::binary_search(rules_.begin(), rules_.end(), reader)) waiting.insert(reader);
        }
    }
}

IdVector<RelationId, bool> Idleness::findLingering(bool afterFirstTick) const {
    IdVector<RelationId, bool> lingers(usage_.size());
    for (const RelationId id : environment_.state) lingers[id] = true;
    for (const RelationId id : environment_.changing) lingers[id] = true;
    const auto needsInput = [&](const Atom* atom) { return !lingers[*atom->relation()]; };
    propagate([&](const Rule& rule) {
        const bool silent =
            afterFirstTick ? isSilent(rule, lingers) : std::ranges::any_of(requiredAtoms(program_, rule), needsInput);
        if (lingers[*rule.head.relation()] || (silent && rule.kind == RuleKind::SameTick)) return false;
        lingers[*rule.head.relation()] = true;
        return true;
    });
    return lingers;
}

const Atom* Idleness::triggerOf(const Rule& rule) const {
    const std::vector<const Atom*> atoms = requiredAtoms(program_, rule);
    const auto found = std::ranges::find_if(atoms, [this](const Atom* atom) { return needsInput(*atom->relation()); });
    return found == atoms.end() ? nullptr : *found;
}

const Rule* Idleness::aggregateBehind(RelationId relation) const {
    const RelationUsage& usage = usage_[relation];
    if (usage.derivers.size() != 1 || usage.isInput() || usage.logged) return nullptr;
    const Rule& rule = program_.rule(usage.derivers.front());
    return findAggregate(rule) ? &rule : nullptr;
}

bool Idleness::clearsFacts(RelationId relation) const {
    const auto negatesIt = [&](const Atom* atom) { return atom->negated && *atom->relation() == relation; };
    return std::ranges::any_of(usage_[relation].readers, [&](RuleRef ref) {
        return carriesForward(program_.rule(ref)) && std::binary_search(rules_.begin(), rules_.end(), ref) &&
               std::ranges::any_of(program_.dynamicAtoms(program_.rule(ref)), negatesIt);
    });
}

/// `booted()`, given `booted() :+ self(_)`, or `booted() :+ !booted()` and persistence.
bool Idleness::holdsAfterFirstTick(const Atom& atom) const {
    const RelationId id = *atom.relation();
    const auto isTrue = [&](const Literal& literal) {
        const auto* one = std::get_if<Atom>(&literal);
        if (one && one->negated) return one->relation() && *one->relation() == id && isPersisted(id);
        return one && isBuiltIn(*one, BuiltIn::Self) && !constantOf(one->arguments.front());
    };
    return atom.arguments.empty() && std::ranges::any_of(derivers_[id], [&](RuleRef ref) {
               return program_.rule(ref).kind == RuleKind::NextTick &&
                      std::ranges::all_of(program_.rule(ref).body, isTrue);
           });
}

/// It gives nothing in a tick without input that is not the first.
bool Idleness::isSilent(const Rule& rule, const IdVector<RelationId, bool>& lingers) const {
    return std::ranges::any_of(requiredAtoms(program_, rule),
                               [&](const Atom* atom) { return !lingers[*atom->relation()]; }) ||
           std::ranges::any_of(program_.dynamicAtoms(rule),
                               [&](const Atom* atom) { return atom->negated && holdsAfterFirstTick(*atom); });
}

bool Idleness::isPersisted(RelationId relation) const {
    return std::ranges::any_of(derivers_[relation], [this](RuleRef ref) { return isPersistence(program_.rule(ref)); });
}

/// `r(x) :+ r(x), !gone(x)`, where `gone` needs an input.
bool Idleness::keepsAllWhenIdle(const Rule& rule) const {
    Rule idle = rule;
    std::erase_if(idle.body, [this](const Literal& literal) {
        const auto* atom = std::get_if<Atom>(&literal);
        return atom && atom->negated && program_.dynamicRelation(*atom) && !lingersLater_[*atom->relation()];
    });
    return isPersistence(idle);
}

Idleness::Drift Idleness::driftOfBody(const Rule& rule, const IdVector<RelationId, Drift>& drifts) const {
    Drift drift;
    for (const Atom* atom : program_.dynamicAtoms(rule)) {
        Drift read = drifts[*atom->relation()];
        if (atom->negated) std::swap(read.gains, read.loses);
        drift = {drift.gains || read.gains, drift.loses || read.loses};
    }
    return findAggregate(rule) && drift != Drift() ? Drift{true, true} : drift;
}

void Idleness::findDrift() {
    drift_.resize(usage_.size());
    for (const RelationId id : environment_.inputs) drift_[id].loses = !isPersisted(id);
    for (const RelationId id : environment_.changing) drift_[id] = {true, true};
    propagate([this](const Rule& rule) {
        const RelationId head = *rule.head.relation();
        const Drift added = rule.kind == RuleKind::NextTick ? Drift{!carriesForward(rule), true} : driftOf(rule);
        const Drift total{drift_[head].gains || added.gains, drift_[head].loses || (added.loses && !isPersisted(head))};
        return std::exchange(drift_[head], total) != total;
    });
}

void Idleness::findFeedback() {
    feedback_.resize(usage_.size());
    const auto keeps = [this](RuleRef ref) {
        return carriesForward(program_.rule(ref)) && keepsAllWhenIdle(program_.rule(ref));
    };
    propagate([&](const Rule& rule) {
        const RelationId head = *rule.head.relation();
        if (isSilent(rule) || (carriesForward(rule) && keepsAllWhenIdle(rule))) return false;
        const Drift added =
            rule.kind == RuleKind::NextTick ? Drift{!carriesForward(rule), true} : driftOfBody(rule, feedback_);
        const bool loses = added.loses && std::ranges::none_of(derivers_[head], keeps);
        const Drift total{feedback_[head].gains || added.gains, feedback_[head].loses || loses};
        return std::exchange(feedback_[head], total) != total;
    });
}

void Idleness::checkCarried(RelationId relation, std::vector<NonQuiescentRule>& found) const {
    const std::vector<RuleRef>& derivers = derivers_[relation];
    const auto isNextTick = [this](RuleRef ref) { return program_.rule(ref).kind == RuleKind::NextTick; };
    const auto keeper = std::ranges::find_if(
        derivers, [&](RuleRef ref) { return isNextTick(ref) && keepsAllWhenIdle(program_.rule(ref)); });
    if (keeper == derivers.end()) {
        // Then each tick must carry just what the one before did. A rule that is meant to keep facts is the likely
        // fault.
        const auto meantToKeep =
            std::ranges::find_if(derivers, [this](RuleRef ref) { return carriesForward(program_.rule(ref)); });
        if (meantToKeep != derivers.end()) return found.push_back({*meantToKeep, IdleEffect::Drops});
        for (const RuleRef ref : derivers) {
            const Drift drift = driftOf(program_.rule(ref));
            if (isNextTick(ref) && drift != Drift())
                found.push_back({ref, drift.gains ? IdleEffect::Adds : IdleEffect::Drops});
        }
        return;
    }
    // A fact that was dropped, but is still derived, would be taken up again.
    if (environment_.state.contains(relation) && !isPersisted(relation)) found.push_back({*keeper, IdleEffect::Adds});
    for (const RuleRef ref : derivers) {
        const Rule& rule = program_.rule(ref);
        if (carriesForward(rule) || isSilent(rule)) continue;
        if (driftOf(rule).gains || (!isNextTick(ref) && !isPersisted(relation)))
            found.push_back({ref, IdleEffect::Adds});
    }
}

std::vector<NonQuiescentRule> Idleness::nonQuiescentRules() const {
    std::vector<NonQuiescentRule> found;
    std::set<RelationId> carried;
    for (const RuleRef ref : rules_) {
        const Rule& rule = program_.rule(ref);
        if (rule.kind == RuleKind::Message && !isSilent(rule)) found.push_back({ref, IdleEffect::Sends});
        if (rule.kind == RuleKind::NextTick && carried.insert(*rule.head.relation()).second)
            checkCarried(*rule.head.relation(), found);
    }
    return found;
}

}  // namespace perdix::analysis
