// A subset construction on one node's configurations. A region is stored as its roots, from which silent moves lead to
// all its other members. Where silent moves are not postponed, each region is a single configuration.
#pragma once

#include "core/verify/reduce/closure.h"

namespace perdix::verification {

/// What it returns by reference is valid until `forget`.
class Regions {
public:
    Regions(NodeGraph& nodes, UsedReductions& used) : nodes_(nodes), used_(used) {}

    /// Sorted.
    const std::vector<ConfigurationId>& rootsOf(RegionId id) const { return regions_[id]; }
    /// The roots all agree on whether the node has stopped, and whether a rule has failed.
    const LocalState& someLocalOf(RegionId id) const { return nodes_.localOf(regions_[id].front()); }
    /// Drops only the roots that another covers, and so runs no tick.
    RegionId intern(std::vector<ConfigurationId> roots);
    /// With a focus, the node takes only those parcels.
    std::vector<ConfigurationId> membersOf(RegionId id, const std::vector<ParcelId>* focus = nullptr);

    /// By ticks, or else by that fault.
    const std::vector<Exit>& exitsOf(RegionId id, std::optional<FaultKind> fault = std::nullopt);
    /// By ticks that take only these parcels.
    std::vector<Exit> exitsWithin(RegionId id, const std::vector<ParcelId>& focus);
    /// A node that has sent to itself has had no time for silent moves, and any other has.
    RegionId receive(RegionId id, LabelId arrivals, bool isSender);

    void forget();

private:
    Closure closureOf(RegionId id, const std::vector<ParcelId>* focus);
    std::vector<Exit> exitsAlong(std::vector<Edge> edges);
    std::vector<Exit> findExits(RegionId id, std::optional<FaultKind> fault, const std::vector<ParcelId>* focus);
    RegionId withFewestRoots(std::vector<ConfigurationId> members, bool followsSilentMoves);

    NodeGraph& nodes_;
    UsedReductions& used_;
    Interner<RegionId, std::vector<ConfigurationId>> regions_;
    absl::node_hash_map<std::pair<RegionId, std::optional<FaultKind>>, std::vector<Exit>> exits_;
    absl::flat_hash_map<std::tuple<RegionId, LabelId, bool>, RegionId> received_;
};

}  // namespace perdix::verification
