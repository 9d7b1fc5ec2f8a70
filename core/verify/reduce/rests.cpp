#include "core/verify/reduce/rests.h"

#include "core/engine/interruption.h"
#include "core/verify/reduce/witness.h"

namespace perdix::verification {

std::vector<ConfigurationId> restingAmong(const std::vector<ConfigurationId>& configurations, const NodeGraph& nodes) {
    const auto isDue = [&](const Stock& stock) { return nodes.question().keepsRunGoing(stock.parcel); };
    std::set<LocalId> locals;
    std::vector<ConfigurationId> resting;
    for (const ConfigurationId id : configurations) {
        if (std::ranges::none_of(nodes[id].inbox, isDue) && locals.insert(nodes[id].local).second)
            resting.push_back(id);
    }
    return resting;
}

std::optional<std::vector<ConfigurationId>> findCombination(const std::vector<std::vector<ConfigurationId>>& choices,
                                                            const State& shared, const NodeGraph& nodes,
                                                            const Rests::Test& test) {
    if (std::ranges::any_of(choices, &std::vector<ConfigurationId>::empty)) return std::nullopt;
    State state = shared.withNodes(nodes.question().moves.nodeCount());
    std::vector<ConfigurationId> chosen(choices.size());
    engine::Poller poller;
    for (std::vector<std::size_t> digits(choices.size());;) {
        poller.step();
        for (std::size_t at = 0; at < choices.size(); ++at) {
            chosen[at] = choices[at][digits[at]];
            state.setLocal(nodes.localOf(chosen[at]).node, nodes[chosen[at]].local);
        }
        if (test(state)) return chosen;
        std::size_t at = 0;
        for (; at < digits.size() && ++digits[at] == choices[at].size(); ++at) digits[at] = 0;
        if (at == digits.size()) return std::nullopt;
    }
}

bool Rests::anyIn(StateId id, const Test& test) {
    const ReducedState state = space_.state(id);
    if (!space_.moves().sendableInputs(state.shared, MemoAccess::Extend).empty()) return false;
    std::vector<std::vector<ConfigurationId>> choices;
    for (const NodeId node : space_.moves().nodes()) {
        const RegionId region = state.regions[node];
        choices.push_back(remembered(resting_, region,
                                     [&] { return restingAmong(space_.regions().membersOf(region), space_.nodes()); }));
        if (choices.back().empty()) return false;
    }
    return findCombination(choices, state.shared, space_.nodes(), test).has_value();
}

std::vector<Move> Rests::movesTo(StateId id, const Test& test) {
    return Witness(space_.nodes(), space_.stepsTo(id)).runToRest(test);
}

/// Kahn's algorithm.
bool hasCycle(const StateGraph& space) {
    IdVector<StateId, std::uint32_t> entries(space.size());
    for (StateId state; state.index < space.size(); ++state.index) {
        for (const StateId next : space.successors(state)) ++entries[next];
    }
    std::vector<StateId> sorted;
    for (StateId state; state.index < space.size(); ++state.index) {
        if (entries[state] == 0) sorted.push_back(state);
    }
    for (std::size_t at = 0; at < sorted.size(); ++at) {
        for (const StateId next : space.successors(sorted[at])) {
            if (--entries[next] == 0) sorted.push_back(next);
        }
    }
    return sorted.size() < space.size();
}

}  // namespace perdix::verification
