#include "core/exchange/molly/roles.h"

#include <algorithm>

namespace perdix::exchange::molly {
namespace {

using ClausesByName = std::map<std::string, std::vector<const Clause*>>;

/// Adds the names that qualify, given those so far, until there are no more. Only a neighbour of a name that has just
/// been added can newly qualify.
template <class Qualifies>
void grow(Names& names, const std::map<std::string, Names>& neighbours, const Qualifies& qualifies) {
    std::vector<std::string> fresh(names.begin(), names.end());
    while (!fresh.empty()) {
        const auto near = neighbours.find(fresh.back());
        fresh.pop_back();
        if (near == neighbours.end()) continue;
        for (const std::string& name : near->second) {
            if (!names.contains(name) && qualifies(name)) fresh.push_back(*names.insert(name).first);
        }
    }
}

class RoleFinder {
public:
    RoleFinder(const std::vector<const Clause*>& clauses, const Names& outputs) : outputs_(outputs) {
        for (const Clause* clause : clauses) {
            const std::string& head = clause->rule.head.name;
            definitions_[head].push_back(clause);
            for (const Atom* atom : atomsOf(clause->rule.body)) {
                readers_[atom->name].insert(head);
                sources_[head].insert(atom->name);
            }
        }
    }

    Roles run() {
        for (const char* name : {"pre", "post", "good"}) {
            if (!outputs_.contains(name)) roles_.assertions.insert(name);
        }
        grow(roles_.assertions, sources_, [this](const std::string& name) { return onlyFeedsAssertions(name); });
        for (const auto& [name, clauses] : definitions_) {
            if (isTable(name)) roles_.tables.insert(name);
            if (std::ranges::any_of(clauses, [](const Clause* one) { return carriesForward(one->rule); }))
                roles_.lasting.insert(name);
        }
        grow(roles_.lasting, readers_, [this](const std::string& name) { return followsFromLasting(name); });

        const std::string crash(crashName);
        roles_.readsCrashes = !definitions_.contains(crash) && !containsAll(roles_.assertions, readers_[crash]);
        return std::move(roles_);
    }

private:
    /// State and messages are the protocol's, though only an assertion may look at them.
    bool onlyFeedsAssertions(const std::string& name) {
        const auto isView = [](const Clause* one) { return one->rule.kind == RuleKind::SameTick && !one->isFact(); };
        const auto isAssertion = [&](const std::string& one) { return one == name || roles_.assertions.contains(one); };
        return definitions_.contains(name) && !outputs_.contains(name) &&
               std::ranges::all_of(definitions_[name], isView) && std::ranges::all_of(readers_[name], isAssertion);
    }

    bool isTable(const std::string& name) {
        const auto isKept = [](const Clause* one) { return isPersistence(one->rule) && one->pastAtoms.empty(); };
        const auto isGiven = [](const Clause* one) {
            return one->isFact() && one->rule.kind == RuleKind::SameTick && one->tick.value_or(1) == 1;
        };
        const std::vector<const Clause*>& clauses = definitions_[name];
        const auto kept = std::ranges::count_if(clauses, isKept);
        const auto given = std::ranges::count_if(clauses, isGiven);
        return kept > 0 && given > 0 && kept + given == std::ssize(clauses) && !outputs_.contains(name) &&
               !roles_.assertions.contains(name);
    }

    bool followsFromLasting(const std::string& name) {
        const auto lasts = [this](const Atom* atom) { return atom->negated || roles_.lasting.contains(atom->name); };
        return std::ranges::any_of(definitions_[name], [&](const Clause* one) {
            return one->rule.kind != RuleKind::Message && !one->isFact() &&
                   std::ranges::all_of(atomsOf(one->rule.body), lasts);
        });
    }

    const Names& outputs_;
    ClausesByName definitions_;
    std::map<std::string, Names> readers_;
    std::map<std::string, Names> sources_;
    Roles roles_;
};

}  // namespace

const Atom* Roles::counterOf(const Rule& rule) const {
    if (rule.kind != RuleKind::NextTick || !hasArithmetic(rule.head)) return nullptr;
    const Atom* counter = nullptr;
    for (const Atom* atom : atomsOf(rule.body)) {
        if (atom->negated) continue;
        if (atom->name == rule.head.name) {
            counter = counter ? counter : atom;
        } else if (!lasting.contains(atom->name)) {
            return nullptr;
        }
    }
    return counter;
}

bool countsMatches(const Rule& rule) {
    const Names counted = variablesOf(rule.head);
    return findAggregate(rule, AggregateKind::Count) && std::ranges::any_of(atomsOf(rule.body), [&](const Atom* atom) {
               return !atom->negated &&
                      (!containsAll(counted, variablesOf(*atom)) || std::ranges::any_of(atom->arguments, hasWildcard));
           });
}

Roles findRoles(const std::vector<const Clause*>& clauses, const Names& outputs) {
    return RoleFinder(clauses, outputs).run();
}

}  // namespace perdix::exchange::molly
