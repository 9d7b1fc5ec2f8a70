// The instances that only differ by name. An instance is here all the nodes that stand for it, with their partitions.
#pragma once

#include "core/verify/reduce/address_sorts.h"
#include "core/verify/reduce/configuration.h"

namespace perdix::verification {

/// An instance that has a peer. Those of one class have numbers that follow each other.
using PeerId = Id<struct PeerTag>;

class Peers {
public:
    struct Class {
        PeerId first;
        std::size_t size = 0;
    };

    Peers(const Question& question, Ties ties);

    const AddressSorts& sorts() const { return sorts_; }
    const std::vector<Class>& classes() const { return classes_; }
    std::size_t size() const { return nodesOfPeers_.size(); }
    std::optional<PeerId> peerOf(NodeId node) const { return peersOfNodes_[node]; }
    NodeId firstNodeOf(PeerId peer) const { return nodesOfPeers_[peer].front(); }
    /// Alike for the nodes that can take each other's place, and for no others.
    NodeId roleOf(NodeId node) const { return roles_[node]; }
    /// The permutation under which each of these peers takes the place of the one whose number is its position.
    Permutation lineUp(const std::vector<PeerId>& order) const;
    /// The identity comes first. Empty if there are more than so many.
    std::vector<Permutation> allPermutations(std::size_t most) const;
    /// Gives the addresses in the values the names that the permutation does.
    void rename(std::vector<Value>& values, std::optional<SortId> sort, const Permutation& permutation) const;
    /// "the 3 instances of `server`", or "`server[1]` and `server[2]`".
    std::string describe(const Class& peers) const;

private:
    using Instance = std::vector<NodeId>;

    std::vector<Instance> unpinnedInstances() const;
    bool canSwap(const Instance& one, const Instance& other) const;

    const Deployment& deployment_;
    std::set<Fact> staticFacts_;
    AddressSorts sorts_;
    std::vector<Class> classes_;
    IdVector<PeerId, Instance> nodesOfPeers_;
    IdVector<NodeId, std::optional<PeerId>> peersOfNodes_;
    IdVector<NodeId, NodeId> roles_;
};

Permutation identityOn(const Deployment& deployment);
Permutation inverseOf(const Permutation& permutation);

}  // namespace perdix::verification
