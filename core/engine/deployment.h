#pragma once

#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "core/engine/word.h"
#include "core/language/checked_program.h"

namespace perdix {

struct NodeInfo {
    Address address;
    /// For people: `member[1]`, or `member[1][0]` where the component is partitioned.
    std::string name;
    /// Unset for a client.
    std::optional<ComponentId> component;
    /// How many partitions the instance has. Their ids follow each other.
    int partitions = 1;
    /// What `self` gives on this node.
    NodeId self;
    /// Its fault domain has a `.reliable` line.
    bool isReliable = false;

    bool isClient() const { return !component; }
};

/// Every node and client of a run, numbered in the order of their addresses, and so alike in every process.
class Deployment {
public:
    /// Outside clients are those of a served program. They have words, but are not among the `nodes`.
    Deployment(const Program& program, int clientCount, bool hasOutsideClients = false);

    const IdVector<NodeId, NodeInfo>& nodes() const { return nodes_; }
    const NodeInfo& operator[](NodeId id) const { return nodes_[id]; }
    const std::vector<NodeId>& clients() const { return clients_; }
    std::optional<NodeId> find(const Address& address) const;
    /// The address of each instance, which is that of its first partition.
    std::vector<NodeId> instancesOf(ComponentId component) const;
    /// The fault domain: all nodes that stand for the same original node as this one. They fail together.
    std::vector<NodeId> domainOf(NodeId node) const;
    /// Whether a lost message between the two is sent again, unless their fault domain fails.
    bool isReliable(NodeId from, NodeId to) const {
        return from != to && nodes_[from].isReliable && nodes_[from].self == nodes_[to].self;
    }
    /// The nodes that a `.send` or `.workload` goes to. If its instance is computed, those among which it chooses.
    std::vector<NodeId> targetsOf(const ClientInput& input) const;

    /// These are about addresses as values, and so know outside clients too.
    bool isOutsideClient(Word address) const { return address >= firstOutsideClient_; }
    bool isAddress(Word word) const { return word < nodes_.size() || isOutsideClient(word); }
    bool isClient(Word address) const { return isOutsideClient(address) || nodes_[NodeId(address)].isClient(); }
    Address addressOf(Word address) const;
    std::optional<Word> wordOf(const Address& address) const;
    /// Ranks are in the order of the addresses. Outside clients come right after the listed ones.
    std::uint64_t rankOf(Word address) const {
        constexpr unsigned wordBits = 32;
        return isOutsideClient(address) ? Word{clients_.back().index} << wordBits | address : address << wordBits;
    }

private:
    Word firstOutsideClient_ = std::numeric_limits<Word>::max();
    IdVector<NodeId, NodeInfo> nodes_;
    std::vector<NodeId> clients_;
};

}  // namespace perdix
