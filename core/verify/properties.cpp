#include "core/verify/properties.h"

namespace perdix::verification {

PropertyWatch::PropertyWatch(const ExecutablePtr& executable) : executable_(executable), querier_(executable) {
    for (const SafetyProperty& property : executable_->program().syntax.properties) {
        for (const Atom* atom : atomsOf(property.body)) {
            if (!executable_->program().dynamicRelation(*atom)) continue;
            watched_.insert(atom->name);
            monotone_ = monotone_ && !atom->negated;
        }
    }
    // Before any tick there is nothing to judge, though a body without a positive atom would match.
    sets_.add({});
}

void PropertyWatch::pick(const std::vector<Fact>& facts, WatchedFacts& picked) {
    for (const Fact& fact : facts) {
        if (!watched_.contains(fact.relation)) continue;
        const auto [entry, added] = factIds_.try_emplace(fact, facts_.size());
        if (added) facts_.add(fact);
        picked.push_back(entry->second);
    }
}

HeldId PropertyWatch::extend(HeldId held, const WatchedFacts& facts) {
    if (sets_[held].violation) return held;
    std::set<WatchedFactId> all = sets_[held].facts;
    all.insert(facts.begin(), facts.end());
    return intern(std::move(all));
}

HeldId PropertyWatch::intern(std::set<WatchedFactId> facts) {
    const auto [entry, added] = setIds_.try_emplace(facts, sets_.size());
    if (!added) return entry->second;
    const auto factsNamed = [&](const language::FactPattern& pattern) {
        std::vector<Fact> named;
        for (const WatchedFactId id : facts) {
            if (facts_[id].relation == pattern.relation) named.push_back(facts_[id]);
        }
        return named;
    };
    std::optional<Violation> violation;
    for (const SafetyProperty& property : executable_->program().syntax.properties) {
        const Rule rule{.body = property.body, .variableTypes = property.variableTypes};
        std::vector<engine::Match> matches = querier_.matches(
            rule, literalsOf(rule.body), {executable_->deployment().clients().front(), 0, factsNamed}, 1);
        if (matches.empty()) continue;
        violation = {&property, std::move(matches.front())};
        break;
    }
    return sets_.add({std::move(facts), std::move(violation)});
}

}  // namespace perdix::verification
