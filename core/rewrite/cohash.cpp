// Partitioning by co-hashing: if facts meet only where their keys are equal, each key can have a node of its own.
//
//   .component table                             .component table 1 partitions 3
//   found@c(k, v) :~ get(k), row(k, v), …   =>   found@c(k, v) :~ get(k), row(k, v), …
//                                                and senders of `get` add `partition(address, k, to)`
//
// A rule that needs no keyed fact is excluded because every partition would fire it: a greeting would be sent many
// times, and a partition would report as missing the keys that it does not own. `index<>` numbers across all keys.
#include "core/rewrite/cohash.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/rewrite/conditions.h"
#include "core/rewrite/naming.h"

namespace perdix {
namespace {

Objection objectionTo(const CheckedProgram& program, const KeyConstraint& constraint) {
    const Rule& rule = program.rule(constraint.rule);
    const std::string name = mention(program, constraint.rule);
    const std::string& culprit = program.relations[constraint.culprit].name;
    std::vector<std::string> read;
    for (const Atom* atom : program.dynamicAtoms(rule)) read.push_back(atom->name);
    const bool groupsByNothing = std::ranges::all_of(rule.head.arguments, &Term::as<Aggregate>);
    const auto because = [&](std::string reason) { return Objection{std::move(reason), {constraint.rule}}; };
    switch (*constraint.obstacle) {
    case KeyObstacle::FiresEverywhere:
        return because(fmt::format("{} needs no keyed fact to fire, so every partition would fire it", name));
    case KeyObstacle::NoAttributes:
        return because(fmt::format("{} reads `{}`, which has no attribute to be its key", name, culprit));
    case KeyObstacle::Index:
        return because(fmt::format("{} numbers its facts with `index<>`, which spans all keys", name));
    case KeyObstacle::JoinsOnNothing:
        return because(fmt::format("{} brings together {}, which share no attribute there", name, quotedList(read)));
    case KeyObstacle::GroupsAcrossKeys:
        return because(fmt::format("{} groups by {}, so its aggregate spans all keys", name,
                                   groupsByNothing ? "nothing" : "no attribute of its join"));
    case KeyObstacle::HeadDropsKey:
        return because(fmt::format("{} keeps no attribute of its join in its head, so `{}` could not be found by key",
                                   name, culprit));
    case KeyObstacle::BundleHasNoKey: break;
    }
    return because(
        fmt::format("a bundle of `{}` must go to one partition, but has no attribute outside its seal", culprit));
}

Objection conflictOf(const CheckedProgram& program, const KeySearch& search, const Policy& pinned) {
    const std::vector<RuleRef> rules = search.conflict(pinned);
    const std::optional<Policy> unpinned = pinned.empty() ? std::nullopt : search.solve({});
    if (!unpinned) {
        const std::vector<RuleRef> always = search.conflict({});
        return {fmt::format("no one key serves {}: they look the same facts up by different attributes",
                            mention(program, always)),
                always};
    }
    const auto& [relation, column] = *pinned.begin();
    const auto spell = [&](Key key) { return toString(keyNameOf(program, key)); };
    return {fmt::format("with the key `{}`, facts that meet in {} could be on different partitions",
                        spell({relation, column}), mention(program, rules)),
            rules, fmt::format("`on {}` would work", spell({relation, unpinned->at(relation)}))};
}

}  // namespace

Judgement judgeCohash(const Analyses& analyses, ComponentId component, const Policy& pinned) {
    const CheckedProgram& program = analyses.program();
    Judgement judgement = beginJudgement(RewriteKind::Cohash, analyses, component);
    const std::vector<KeyConstraint> constraints = findKeyConstraints(analyses, component);
    Objections objections;
    for (const KeyConstraint& constraint : constraints) {
        if (constraint.obstacle) objections.push_back(objectionTo(program, constraint));
    }
    const KeySearch search(analyses, component, constraints);
    const std::optional<Policy> policy = search.solve(pinned);
    if (!policy) objections.push_back(conflictOf(program, search, pinned));
    if (objections.empty()) {
        for (const auto& [relation, column] : *policy) judgement.keys.push_back({relation, column});
    }
    judgement.record(Condition::KeysAgree, std::move(objections));
    return judgement;
}

Program partition(const Analyses& analyses, const Judgement& judgement, int count, const Policy& pinned) {
    Policy policy;
    for (const Key& key : judgement.keys) policy[key.relation] = key.column;
    if (!judgement.meets(Condition::KeysAgree)) {
        policy = KeySearch(analyses, judgement.component, findKeyConstraints(analyses, judgement.component))
                     .compromise(pinned);
    }
    Program result = analyses.program().syntax;
    Component& component = result.components[judgement.component];
    component.partitions = count;
    component.keys.emplace();
    for (const auto& [relation, column] : policy)
        (*component.keys)[analyses.program().relations[relation].name] = column;
    if (count == 1) component.keys.reset();
    return result;
}

}  // namespace perdix
