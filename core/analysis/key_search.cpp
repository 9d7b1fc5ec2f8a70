#include "core/analysis/key_search.h"

#include <algorithm>
#include <tuple>

#include "core/language/graph.h"

namespace perdix::analysis {
namespace {

using Constraints = std::vector<const KeyConstraint*>;

/// All choices of a constraint name the same relations.
const KeyChoice& scopeOf(const KeyConstraint& constraint) {
    return constraint.choices.front();
}

bool overlaps(const KeySet& left, const KeySet& right) {
    return std::ranges::any_of(left, [&](KeyId key) { return right.contains(key); });
}

/// Narrows the keys that each relation may have until one is left for each, and takes back what leads nowhere.
class Narrowing {
public:
    Narrowing(const Constraints& constraints, KeyChoice& domains) : constraints_(constraints), domains_(domains) {
        for (const KeyConstraint* constraint : constraints) {
            for (const auto& entry : scopeOf(*constraint)) watchers_[entry.first].push_back(constraint);
        }
    }

    /// Decides the relations in this order, and tries the keys of each in its order.
    bool run(const std::vector<std::pair<RelationId, std::vector<KeyId>>>& order) {
        if (!propagate({constraints_.begin(), constraints_.end()})) return false;
        std::vector<Decision> path(1);
        for (std::size_t deadEnds = 0; !path.empty() && deadEnds < mostDeadEnds;) {
            if (path.size() > order.size()) return true;
            const auto& [relation, keys] = order[path.size() - 1];
            Decision& decision = path.back();
            if (decision.tried == 0) decision.trail = trail_.size();
            undoTo(decision.trail);
            if (decision.tried == keys.size()) {
                path.pop_back();
                ++deadEnds;
            } else if (decide(relation, keys[decision.tried++])) {
                path.emplace_back();
            }
        }
        return false;
    }

private:
    /// The problem is NP-hard, and no key is a safe answer.
    static constexpr std::size_t mostDeadEnds = 20'000;

    struct Decision {
        std::size_t tried = 0;
        std::size_t trail = 0;
    };

    using Waiting = std::set<const KeyConstraint*>;

    void restrict(RelationId relation, const KeySet& allowed, Waiting& waiting) {
        KeySet& domain = domains_.at(relation);
        if (std::ranges::includes(allowed, domain)) return;
        trail_.emplace_back(relation, domain);
        std::erase_if(domain, [&](KeyId key) { return !allowed.contains(key); });
        waiting.insert(watchers_[relation].begin(), watchers_[relation].end());
    }

    void undoTo(std::size_t length) {
        for (; trail_.size() > length; trail_.pop_back())
            domains_.at(trail_.back().first) = std::move(trail_.back().second);
    }

    bool decide(RelationId relation, KeyId key) {
        if (!domains_.at(relation).contains(key)) return false;
        Waiting waiting;
        restrict(relation, {key}, waiting);
        return propagate(std::move(waiting));
    }

    /// Takes away the keys that no possible choice allows. False if a constraint is left with no choice.
    bool propagate(Waiting waiting) {
        const auto isPossible = [this](const auto& one) { return overlaps(one.second, domains_.at(one.first)); };
        while (!waiting.empty()) {
            KeyChoice supported;
            for (const KeyChoice& choice : waiting.extract(waiting.begin()).value()->choices) {
                if (!std::ranges::all_of(choice, isPossible)) continue;
                for (const auto& [relation, keys] : choice) supported[relation].insert(keys.begin(), keys.end());
            }
            if (supported.empty()) return false;
            for (const auto& [relation, keys] : supported) restrict(relation, keys, waiting);
        }
        return true;
    }

    const Constraints& constraints_;
    KeyChoice& domains_;
    std::map<RelationId, Constraints> watchers_;
    std::vector<std::pair<RelationId, KeySet>> trail_;
};

/// Groups that share no relation are solved apart, so that a dead end in one does not undo the others.
std::vector<Constraints> independentGroups(const Constraints& constraints) {
    language::Adjacency linked(constraints.size());
    std::map<RelationId, std::size_t> firstUser;
    for (std::size_t index = 0; index < constraints.size(); ++index) {
        for (const auto& entry : scopeOf(*constraints[index])) {
            const std::size_t first = firstUser.try_emplace(entry.first, index).first->second;
            linked[first].push_back(index);
            linked[index].push_back(first);
        }
    }
    std::vector<Constraints> groups;
    for (std::vector<std::size_t>& members : language::stronglyConnected(linked)) {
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
    std::vector<std::pair<RelationId, std::vector<KeyId>>> order;
    // What is received is routed, so its key matters most.
    for (const bool received : {true, false}) {
        for (const auto& entry : domains) {
            if (usage_[entry.first].received() == received) order.emplace_back(entry.first, rankedKeys(entry.first));
        }
    }
    return Narrowing(group, domains).run(order);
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

}  // namespace perdix::analysis
