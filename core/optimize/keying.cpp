#include "core/optimize/keying.h"
#include "core/analysis/mechanisms.h"

#include <algorithm>

namespace perdix::optimize {
namespace {

/// Empty if the sample lacks a column that the key reads.
std::vector<Value> sampledKeys(const FactRates& rates, ComponentId component, RelationId relation,
                               const KeyFunction& function) {
    const std::optional<Ancestor> ancestor = rates.lineage().ancestorOf(relation);
    const std::set<std::size_t> read = function.columns();
    if (!ancestor ||
        !std::ranges::all_of(read, [&](std::size_t column) { return ancestor->columns[column].has_value(); }))
        return {};
    std::vector<Value> keys;
    std::vector<Value> fact(ancestor->columns.size());
    for (const std::vector<Value>& row : rates.sampleOf(component, *ancestor).rows) {
        for (const std::size_t column : read) fact[column] = row[*ancestor->columns[column]];
        keys.push_back(keyOfFact(function, fact, rates.observations().sample));
    }
    return keys;
}

}  // namespace

Keying keyingOf(const FactRates& rates, ComponentId component, const language::Partitioning& partitioning) {
    const Analyses& analyses = rates.analyses();
    const CheckedProgram& program = analyses.program();
    const ObservedComponent& observed = rates.observed(component);
    Keying keying{.gating = observed.none(), .repeated = observed.none(), .copied = observed.none()};
    const std::set<RelationId> replicated = analysis::replicatedInputs(analyses, component, partitioning);
    if (analysis::needsCoordinator(analyses.usage(component), replicated)) keying.coordinated = observed.none();

    std::map<RelationId, Rates> inputs;
    for (const ChannelTraffic& one : rates.channels()) {
        if (one.to == component) inputs.try_emplace(one.relation, observed.none()).first->second += one.received;
    }
    for (const auto& [relation, facts] : inputs) {
        const auto key = partitioning.keys.find(program.relations[relation].uid);
        if (key != partitioning.keys.end() && !replicated.contains(relation)) {
            keying.spread.add(sampledKeys(rates, component, relation, key->second), facts.sum());
            if (analyses.usage(component)[relation].fromClients && !key->second.isColumn())
                keying.routesByColumns = false;
            if (keying.coordinated) keying.gating += facts * (2 * rates.prices().gating()).count();
        } else if (replicated.contains(relation)) {
            keying.repeated +=
                facts *
                (rates.prices().decoding(0, program.relations[relation].arity()) + rates.prices().packing()).count();
            (analyses.usage(component)[relation].stream ? keying.copied : *keying.coordinated) += facts;
        }
    }
    for (const RuleRef ref : program.rulesOf(component)) {
        if (!replicated.empty() &&
            std::ranges::includes(replicated, analyses.lifetimes(component).of(program.rule(ref)).inputs))
            keying.repeated += rates.of(ref).time;
    }
    return keying;
}

}  // namespace perdix::optimize
