// A variant's work, added up so that the loads for any numbers of partitions follow by a little arithmetic.
// work_table.cpp has the glossary.
#pragma once

#include <cstdint>

#include "core/optimize/keying.h"

namespace perdix::optimize {

struct Sharding {
    /// Null exactly if there is one partition.
    const Keying* keying = nullptr;
    int partitions = 1;
    /// Of the keyed work, on the partition in question.
    double share = 1;
};

using Shardings = IdVector<ComponentId, Sharding>;

enum class NodeRole : std::uint8_t { Rules, Relay, Coordinator };

class WorkTable {
public:
    explicit WorkTable(const FactRates& rates);

    /// The time for each command, on one node of a component. `slot` is its instance, or its node in the profile.
    Seconds loadOf(ComponentId component, NodeRole role, std::size_t slot, const Shardings& shardings) const;
    /// The same on the busiest of them; zero if there is none in that role.
    Seconds mostLoadOf(ComponentId component, NodeRole role, const Shardings& shardings) const;
    /// The load that is to be expected of the busiest node of all. Each prediction is a little off, so this lies above
    /// the highest of them where others come near it.
    Seconds peakLoad(const Shardings& shardings) const;
    int nodes(const Shardings& shardings) const;
    int hops(const Shardings& shardings) const;

private:
    /// The work of a component's nodes, for each instance.
    struct NodeWork {
        Rates work;
        /// What a relay would do if it had to decode the inputs, and if it can pass them on as they are.
        Rates relayWork;
        Rates routedRelayWork;
        /// How much a relay would take off the partitions.
        Rates bypassed;
        bool needsRelay = false;
        bool relayIsHop = false;
        bool logs = false;
        /// Of a tick in which all its rules run.
        Seconds tick{};
        std::vector<std::size_t> outgoing;
        std::vector<std::size_t> incoming;
    };

    /// All messages from one component to another. An unset end is the clients.
    struct Link {
        std::optional<ComponentId> from;
        std::optional<ComponentId> to;
        /// If the sender has a relay, they leave from there.
        bool hoisted = false;
        bool batches = false;
        /// How many instances each end talks to.
        Rates fanOut;
        Rates fanIn;
        /// What the sender spends if the receiver is partitioned.
        Rates routing;
    };

    struct Sending {
        Seconds routing{};
        /// In each turn.
        double writes = 0;
    };

    /// In each turn.
    struct Receiving {
        double reads = 0;
        double batches = 0;
    };

    Sending sendingOf(ComponentId component, NodeRole role, std::size_t slot, const Shardings& shardings) const;
    Receiving receivingOf(ComponentId component, std::size_t slot, const Shardings& shardings) const;
    void addNodes(const FactRates& rates, ComponentId id);
    void addChannel(const FactRates& rates, const ChannelTraffic& channel);
    void addLink(const FactRates& rates, const ChannelTraffic& channel, bool hoisted);
    bool hasRelay(ComponentId component, const Shardings& shardings) const;

    Prices prices_;
    IdVector<ComponentId, NodeWork> nodeWork_;
    std::vector<Link> links_;
    int hops_;
};

}  // namespace perdix::optimize
