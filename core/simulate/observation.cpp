#include "core/simulate/observation.h"

#include <fmt/format.h>

#include <algorithm>
#include <ranges>

#include "core/engine/interruption.h"
#include "core/engine/rule_failure.h"

namespace perdix::simulate {
namespace {

/// Each pass over a recursion starts from scratch, so a longer one would take minutes.
constexpr int mostPasses = 1000;
constexpr std::size_t mostFacts = 100'000;

}  // namespace

bool isDerivedByObserver(const Relation& relation) {
    return relation.scope == Scope::Observed && !relation.locates && !relation.listsCrashed;
}

Observation::Observation(const CheckedProgram& program, const std::vector<Literal>& body) : program_(&program) {
    std::set<RelationId> needed;
    follow(body, needed);
    if (needed.empty()) return;
    const Observer& observer = program.syntax.observer;
    const std::vector<language::Stratum> strata = language::stratify(observer);
    for (const language::Stratum& stratum : std::views::reverse(strata)) {
        if (std::ranges::none_of(stratum.relations, [&](RelationId id) { return needed.contains(id); })) continue;
        strata_.insert(strata_.begin(), stratum);
        for (const std::size_t index : stratum.rules) {
            follow(observer.rules[index].body, needed);
            isMonotone_ = isMonotone_ && !findAggregate(observer.rules[index]);
        }
    }
}

std::vector<const Rule*> Observation::rules() const {
    std::vector<const Rule*> all;
    for (const language::Stratum& stratum : strata_) {
        for (const std::size_t index : stratum.rules) all.push_back(&program_->syntax.observer.rules[index]);
    }
    return all;
}

void Observation::follow(const std::vector<Literal>& body, std::set<RelationId>& needed) {
    for (const Atom* atom : atomsOf(body)) {
        const std::optional<RelationId> id = program_->dynamicRelation(*atom);
        if (!id) continue;
        const Relation& relation = program_->relations[*id];
        isMonotone_ = isMonotone_ && !atom->negated;
        if (isDerivedByObserver(relation)) {
            needed.insert(*id);
        } else {
            reads_.insert(relation.name);
        }
    }
}

std::set<Fact> Observation::derive(const engine::Querier& querier, const engine::Situation& situation) const {
    const Observer& observer = program_->syntax.observer;
    std::set<Fact> derived;
    const engine::Situation withDerived{situation.node, situation.tick, together(situation.factsLike, derived)};
    for (const language::Stratum& stratum : strata_) {
        const bool isRecursive = language::isRecursive(stratum, observer);
        for (int pass = 1;; ++pass) {
            engine::Interruption::poll();
            const std::size_t before = derived.size();
            for (const std::size_t index : stratum.rules) {
                const Rule& rule = observer.rules[index];
                for (std::vector<Value>& values : querier.conclusions(rule, withDerived))
                    derived.insert({rule.head.name, std::move(values)});
            }
            if (!isRecursive || derived.size() == before) break;
            if (pass < mostPasses && derived.size() < mostFacts) continue;
            const Rule& rule = observer.rules[stratum.rules.back()];
            throw LimitFailure(rule.range,
                               fmt::format("the observer's recursion for `{}` goes on after {} passes and {} facts",
                                           rule.head.name, pass, derived.size()));
        }
    }
    return derived;
}

engine::FactSource together(engine::FactSource source, const std::set<Fact>& more) {
    return [first = std::move(source), second = engine::sourceOf(more)](const language::FactPattern& pattern) {
        std::vector<Fact> facts = first(pattern);
        std::ranges::move(second(pattern), std::back_inserter(facts));
        return facts;
    };
}

}  // namespace perdix::simulate
