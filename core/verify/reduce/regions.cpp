#include "core/verify/reduce/regions.h"

#include <numeric>

namespace perdix::verification {

RegionId Regions::intern(std::vector<ConfigurationId> roots) {
    return withFewestRoots(std::move(roots), false);
}

RegionId Regions::withFewestRoots(std::vector<ConfigurationId> members, bool followsSilentMoves) {
    if (members.size() == 1) return regions_.intern(std::move(members));
    // Moves use parcels up, so those with the fullest inboxes lead to the others.
    std::vector<std::pair<std::int64_t, ConfigurationId>> order;
    for (const ConfigurationId id : members) {
        std::int64_t& emptiness = order.emplace_back(0, id).first;
        for (const Stock& stock : nodes_[id].inbox) emptiness -= stock.copies;
    }
    std::sort(order.begin(), order.end());
    Closure closure(nodes_);
    members.clear();
    for (const auto& [emptiness, id] : order) {
        if (followsSilentMoves) closure.complete();
        if (closure.add(id)) members.push_back(id);
    }
    std::sort(members.begin(), members.end());
    return regions_.intern(std::move(members));
}

Closure Regions::closureOf(RegionId id, const std::vector<ParcelId>* focus) {
    Closure closure(nodes_, focus);
    for (const ConfigurationId root : regions_[id]) closure.add(root);
    const std::size_t roots = closure.members().size();
    if (nodes_.reductions().postponesSilentMoves()) closure.complete();
    if (closure.members().size() > roots) used_.note(ReductionKind::Postponing);
    return closure;
}

std::vector<ConfigurationId> Regions::membersOf(RegionId id, const std::vector<ParcelId>* focus) {
    return closureOf(id, focus).members();
}

std::vector<Exit> Regions::exitsAlong(std::vector<Edge> edges) {
    std::vector<Exit> exits;
    if (!nodes_.reductions().postponesSilentMoves()) {
        for (const Edge& edge : edges) exits.push_back({edge.label, intern({edge.target})});
        return exits;
    }
    std::ranges::sort(edges, {}, [](const Edge& edge) { return std::pair(edge.label, edge.target); });
    for (auto edge = edges.begin(); edge != edges.end();) {
        const LabelId label = edge->label;
        std::vector<ConfigurationId> targets;
        for (; edge != edges.end() && edge->label == label; ++edge) {
            if (targets.empty() || targets.back() != edge->target) targets.push_back(edge->target);
        }
        if (label != LabelId()) exits.push_back({label, withFewestRoots(std::move(targets), true)});
    }
    return exits;
}

std::vector<Exit> Regions::findExits(RegionId id, std::optional<FaultKind> fault, const std::vector<ParcelId>* focus) {
    const Closure closure = closureOf(id, focus);
    std::vector<Edge> edges;
    for (const ConfigurationId member : closure.members()) {
        if (fault) {
            std::ranges::copy(nodes_.faultsFrom(member, *fault), std::back_inserter(edges));
        } else {
            std::ranges::copy_if(nodes_.ticksFrom(member), std::back_inserter(edges),
                                 [&](const Edge& edge) { return closure.isInFocus(edge); });
        }
    }
    return exitsAlong(std::move(edges));
}

const std::vector<Exit>& Regions::exitsOf(RegionId id, std::optional<FaultKind> fault) {
    return remembered(exits_, std::pair(id, fault), [&] { return findExits(id, fault, nullptr); });
}

std::vector<Exit> Regions::exitsWithin(RegionId id, const std::vector<ParcelId>& focus) {
    return findExits(id, std::nullopt, &focus);
}

RegionId Regions::receive(RegionId id, LabelId arrivals, bool isSender) {
    return remembered(received_, std::tuple(id, arrivals, isSender), [&] {
        const auto overflows = [&](ConfigurationId root) { return nodes_.wouldOverflow(root, arrivals); };
        const bool makesRoom = !isSender && std::ranges::any_of(regions_[id], overflows);
        std::vector<ConfigurationId> members = makesRoom ? membersOf(id) : regions_[id];
        for (ConfigurationId& member : members) member = nodes_.receive(member, arrivals);
        return withFewestRoots(std::move(members), makesRoom);
    });
}

void Regions::forget() {
    exits_.clear();
    received_.clear();
}

}  // namespace perdix::verification
