#include "core/simulate/proof/nearest_group.h"

#include <algorithm>
#include <cmath>

namespace perdix::simulate {
namespace {

double distanceOf(const std::vector<Value>& head, const WantedHead& wanted) {
    double distance = 0;
    for (std::size_t column = 0; column < wanted.size(); ++column) {
        if (!wanted[column] || *wanted[column] == head[column]) continue;
        const auto* one = std::get_if<std::int64_t>(&head[column].data);
        const auto* other = std::get_if<std::int64_t>(&wanted[column]->data);
        distance += one && other ? std::max(1.0, std::abs(static_cast<double>(*one) - static_cast<double>(*other))) : 1;
    }
    return distance;
}

/// What tells one match from another, as far as the aggregates care.
std::vector<Term> termsThatCount(const Rule& rule, const engine::Match& match) {
    std::vector<Term> terms;
    if (findAggregate(rule, AggregateKind::CountMatches) || findAggregate(rule, AggregateKind::Sum)) {
        for (const auto& [name, value] : match.bindings) terms.push_back(makeVariable(name));
        return terms;
    }
    for (const Term& argument : rule.head.arguments) {
        if (const auto* aggregate = argument.as<Aggregate>())
            terms.insert(terms.end(), aggregate->operands.begin(), aggregate->operands.end());
    }
    return terms;
}

}  // namespace

std::vector<Probe> probesForSelectedValues(const Probe& probe, const WantedHead& wanted) {
    std::vector<Probe> probes;
    for (std::size_t column = 0; column < wanted.size(); ++column) {
        const Term* selected = selectedTerm(probe.rule.head.arguments[column]);
        if (selected && wanted[column])
            probes.emplace_back(probe).rule = engine::demanding(probe.rule, {selected}, {wanted[column]});
    }
    return probes;
}

std::optional<Group> nearestGroup(const Prover& prover, const Probe& probe, const WantedHead& wanted,
                                  const std::vector<NodeTicks>& searched) {
    struct Candidate {
        std::pair<std::ptrdiff_t, double> distance;
        NodeTicks within;
        Tick tick = 0;
        std::vector<Value> head;
    };
    const Literals literals = literalsOf(probe.rule.body);
    const std::vector<Probe> selections = probesForSelectedValues(probe, wanted);
    std::optional<Candidate> best;
    for (const NodeTicks ticks : searched) {
        const Stretches stretches(prover.index(), literals, engine::fixedBy(probe.rule, literals), ticks);
        for (Tick end = ticks.ticks.last + 1; end > ticks.ticks.first; end = stretches.startOf(end - 1)) {
            const Place place{ticks.node, end - 1};
            if (prover.ruleFailedAt(place)) continue;
            const auto lacking = std::ranges::count_if(selections, [&](const Probe& one) {
                return prover.querier()
                    .matches(one.rule, literalsOf(one.rule.body), prover.situationAt(place), 1)
                    .empty();
            });
            for (std::vector<Value>& head : prover.conclusionsOf(probe.ref, probe.rule, place)) {
                const std::pair distance(lacking, distanceOf(head, wanted));
                if (!best || distance < best->distance) best = Candidate{distance, ticks, place.tick, std::move(head)};
            }
        }
    }
    if (!best) return std::nullopt;
    Group group{.matches = prover.matchesOf(probe.ref, best->head, {best->within.node, best->tick})};
    const Stretches stretches(prover.index(), literals, engine::fixedBy(probe.rule, literals), best->within);
    group.place = {best->within.node, commonSpanOf(group.matches, best->tick, best->within, prover.trace())};
    group.tick = stretches.startOf(best->tick);
    best->head.resize(probe.rule.head.arguments.size());
    group.result = {probe.rule.head.name, std::move(best->head)};
    return group;
}

std::optional<Probe> probeForAnotherMatch(const Prover& prover, RuleRef ref, const Group& group) {
    const Rule& rule = prover.program().rule(ref);
    const std::vector<Term> terms = termsThatCount(rule, group.matches.front());
    if (terms.empty()) return std::nullopt;
    std::vector<Value> rows;
    for (const engine::Match& match : group.matches) {
        Tuple row;
        for (const Term& term : terms) row.items.push_back(language::evaluate(term, match.bindings).value());
        rows.push_back({std::move(row)});
    }
    Probe probe{
        ref, engine::demanding(rule, argumentsOf(rule.head), {group.result.values.begin(), group.result.values.end()})};
    probe.exclude(terms, std::move(rows));
    return probe;
}

}  // namespace perdix::simulate
