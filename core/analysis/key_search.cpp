#include "core/analysis/key_search.h"

#include <algorithm>
#include <tuple>

#include "core/language/graph.h"

namespace perdix {
namespace {

using Constraints = std::vector<const KeyConstraint*>;

/// All choices of a constraint name the same relations.
const KeyChoice& scopeOf(const KeyConstraint& constraint) {
    return constraint.choices.front();
}

bool overlaps(const KeySet& left, const KeySet& right) {
    return std::ranges::any_of(left, [&](KeyId key) { return right.contains(key); });
}

/// Takes from the domains the keys that no possible choice allows. Returns the relations that lost one.
std::vector<RelationId> revise(const KeyConstraint& constraint, KeyChoice& domains) {
    KeyChoice supported;
    for (const KeyChoice& choice : constraint.choices) {
        if (!std::ranges::all_of(choice, [&](const auto& one) { return overlaps(one.second, domains.at(one.first)); }))
            continue;
        for (const auto& [relation, keys] : choice) supported[relation].insert(keys.begin(), keys.end());
    }
    std::vector<RelationId> narrowed;
    for (const auto& entry : scopeOf(constraint)) {
        const KeySet& allowed = supported[entry.first];
        if (std::erase_if(domains.at(entry.first), [&](KeyId key) { return !allowed.contains(key); }) > 0) {
            narrowed.push_back(entry.first);
        }
    }
    return narrowed;
}

/// False if a relation is left with no key.
bool propagate(const Constraints& constraints, KeyChoice& domains) {
    std::map<RelationId, Constraints> watchers;
    for (const KeyConstraint* constraint : constraints) {
        for (const auto& entry : scopeOf(*constraint)) watchers[entry.first].push_back(constraint);
    }
    std::set<const KeyConstraint*> waiting(constraints.begin(), constraints.end());
    while (!waiting.empty()) {
        for (const RelationId relation : revise(*waiting.extract(waiting.begin()).value(), domains)) {
            if (domains.at(relation).empty()) return false;
            waiting.insert(watchers[relation].begin(), watchers[relation].end());
        }
    }
    return true;
}

/// Groups that share no relation are solved apart, so that a dead end in one does not undo the others.
std::vector<Constraints> independentGroups(const Constraints& constraints) {
    Adjacency linked(constraints.size());
    std::map<RelationId, std::size_t> firstUser;
    for (std::size_t index = 0; index < constraints.size(); ++index) {
        for (const auto& entry : scopeOf(*constraints[index])) {
            const std::size_t first = firstUser.try_emplace(entry.first, index).first->second;
            linked[first].push_back(index);
            linked[index].push_back(first);
        }
    }
    std::vector<Constraints> groups;
    for (std::vector<std::size_t>& members : stronglyConnected(linked)) {
        std::ranges::sort(members);
        Constraints& group = groups.emplace_back();
        for (const std::size_t index : members) group.push_back(constraints[index]);
    }
    return groups;
}

}  // namespace

KeySearch::KeySearch(const Analyses& analyses, const KeyDemand& demand)
    : analyses_(analyses), usage_(analyses.usage(demand.component)), problem_(findKeyProblem(analyses, demand)) {
    for (KeyConstraint& constraint : std::exchange(problem_.constraints, {}))
        (constraint.obstacle ? obstacles_ : problem_.constraints).push_back(std::move(constraint));
}

KeySearch::Constraints KeySearch::all() const {
    Constraints pointers;
    for (const KeyConstraint& constraint : problem_.constraints) pointers.push_back(&constraint);
    return pointers;
}

std::vector<KeyId> KeySearch::rankedKeys(RelationId relation) const {
    const std::vector<Attribute>& attributes = analyses_.program().relations[relation].attributes;
    const IdVector<KeyId, KeyFunction>& keys = problem_.keys[relation];
    std::vector<KeyId> ranked = keys.ids();
    std::ranges::sort(ranked, std::greater(), [&](KeyId key) {
        const std::size_t column = *keys[key].columns().begin();
        return std::tuple(analyses_.valueFlow().spreadOf(relation, column),
                          attributes[column].type.kind != TypeKind::Address, ~keys[key].size(), ~key.index);
    });
    return ranked;
}

std::vector<std::size_t> KeySearch::rankedColumns(RelationId relation) const {
    std::vector<std::size_t> columns;
    for (const KeyId key : rankedKeys(relation)) {
        if (problem_.keys[relation][key].isColumn()) columns.push_back(key.index);
    }
    return columns;
}

KeySet KeySearch::allowedKeys(RelationId relation, const Pins& pins) const {
    KeySet allowed;
    for (const KeyId key : problem_.keys[relation].ids()) {
        if (!pins.contains(relation) || problem_.keys[relation][key].columns() == std::set{pins.at(relation)})
            allowed.insert(key);
    }
    return allowed;
}

bool KeySearch::assign(const Constraints& group, KeyChoice& domains) const {
    if (!propagate(group, domains)) return false;
    // What is received is routed, so its key matters most.
    const auto open = std::ranges::max_element(domains, {}, [this](const auto& one) {
        return std::pair(one.second.size() > 1, usage_[one.first].received());
    });
    if (open->second.size() == 1) return true;
    for (const KeyId key : rankedKeys(open->first)) {
        if (!open->second.contains(key)) continue;
        KeyChoice attempt = domains;
        attempt[open->first] = {key};
        if (!assign(group, attempt)) continue;
        domains = std::move(attempt);
        return true;
    }
    return false;
}

std::optional<Policy> KeySearch::solve(const Constraints& constraints, const Pins& pins) const {
    Policy policy;
    for (const Constraints& group : independentGroups(constraints)) {
        KeyChoice domains;
        for (const KeyConstraint* constraint : group) {
            for (const auto& entry : scopeOf(*constraint)) {
                if (!domains.contains(entry.first)) domains[entry.first] = allowedKeys(entry.first, pins);
            }
        }
        if (!assign(group, domains)) return std::nullopt;
        for (const auto& [relation, keys] : domains) policy[relation] = problem_.keys[relation][*keys.begin()];
    }
    return policy;
}

std::optional<Policy> KeySearch::solve(const Pins& pins) const {
    return solve(all(), pins);
}

// Each round finds, by bisection, the first constraint that makes those before it and those kept so far unsolvable.
std::vector<RuleRef> KeySearch::conflict(const Pins& pins) const {
    Constraints kept;
    Constraints rest = all();
    while (solve(kept, pins)) {
        const auto last = std::ranges::partition_point(rest, [&](const KeyConstraint* const& candidate) {
            Constraints trial = kept;
            trial.insert(trial.end(), std::as_const(rest).data(), &candidate + 1);
            return solve(trial, pins).has_value();
        });
        if (last == rest.end()) break;
        kept.push_back(*last);
        rest.erase(last, rest.end());
    }
    std::vector<RuleRef> rules;
    for (const KeyConstraint* constraint : kept) rules.push_back(constraint->rule);
    return rules;
}

Policy KeySearch::compromise(const Pins& pins) const {
    Constraints kept;
    for (const KeyConstraint* constraint : all()) {
        kept.push_back(constraint);
        if (!solve(kept, pins)) kept.pop_back();
    }
    Policy policy = *solve(kept, pins);
    for (const auto& [relation, column] : pins) policy.try_emplace(relation, KeyFunction::ofColumn(column));
    for (const RelationId id : analyses_.program().relations.ids()) {
        const Relation& relation = analyses_.program().relations[id];
        if (usage_[id].received() && relation.arity() > 0 && !relation.sealing)
            policy.try_emplace(id, KeyFunction::ofColumn(rankedColumns(id).front()));
    }
    return policy;
}

}  // namespace perdix
