#include "core/simulate/proof/firings.h"

#include <algorithm>
#include <vector>

#include "core/simulate/proof/prover.h"

namespace perdix::simulate {
namespace {

using MatchedFacts = std::vector<std::optional<Fact>>;

std::set<Fact> inputsOfTick(const Prover& prover, Place place) {
    const Trace& trace = prover.trace();
    const TickRecord& tick = trace.nodes[place.node].ticks[place.tick];
    std::set<Fact> inputs;
    for (const MessageId message : tick.messages) {
        for (Fact& fact : trace.factsOf(message)) inputs.insert(std::move(fact));
    }
    for (const TimerId timer : tick.timers)
        inputs.insert({trace.executable->timers(*prover.componentOf(place.node))[timer].name, {}});
    return inputs;
}

std::set<MatchedFacts> factsMatchedBy(const Prover& prover, const Rule& rule, Place place) {
    // A seal is sent even if it is empty.
    const Literals literals = sealedAtom(rule) ? outsideSeal(rule) : literalsOf(rule.body);
    std::set<MatchedFacts> matched;
    for (engine::Match& match : prover.querier().matches(rule, literals, prover.situationAt(place)))
        matched.insert(std::move(match.facts));
    return matched;
}

bool firesAt(const Prover& prover, const Rule& rule, Place place, const std::set<Fact>& inputs) {
    if (carriesForward(rule)) return false;
    const std::set<MatchedFacts> now = factsMatchedBy(prover, rule, place);
    if (now.empty() || place.tick == 0) return !now.empty();
    const auto isInput = [&](const std::optional<Fact>& fact) { return fact && inputs.contains(*fact); };
    const auto usesInput = [&](const MatchedFacts& facts) { return std::ranges::any_of(facts, isInput); };
    return std::ranges::any_of(now, usesInput) ||
           !std::ranges::includes(factsMatchedBy(prover, rule, {place.node, place.tick - 1}), now);
}

}  // namespace

std::set<RuleRef> rulesFiredAt(const Prover& prover, std::size_t step) {
    std::set<RuleRef> fired;
    for (const NodeId node : prover.trace().nodes.ids()) {
        const std::optional<ComponentId> component = prover.componentOf(node);
        if (!component) continue;
        const std::vector<TickRecord>& ticks = prover.trace().nodes[node].ticks;
        for (auto [tick, end] = std::ranges::equal_range(ticks, step, {}, &TickRecord::step); tick != end; ++tick) {
            const Place place{node, static_cast<Tick>(tick - ticks.begin())};
            if (prover.ruleFailedAt(place)) continue;
            const std::set<Fact> inputs = inputsOfTick(prover, place);
            for (const RuleRef rule : prover.program().rulesOf(*component)) {
                if (!fired.contains(rule) && firesAt(prover, prover.program().rule(rule), place, inputs))
                    fired.insert(rule);
            }
        }
    }
    return fired;
}

}  // namespace perdix::simulate
