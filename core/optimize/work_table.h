// A variant's work, added up so that the loads for any numbers of partitions follow by a little arithmetic.
//
//   station  a component of the folded program
//   turn     a node's round of reading, ticking and writing. A busy node's turns are about equally long, so what it
//            pays for each, such as a write to every peer, is a fixed part of its time
#pragma once

#include <cstdint>

#include "core/optimize/keying.h"

namespace perdix {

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

    /// The CPU time for each command, on one node of a station.
    Seconds loadOf(ComponentId station, NodeRole role, std::size_t slot, const Shardings& shardings) const;
    /// The same on the busiest of them; zero if there is none in that role.
    Seconds mostLoadOf(ComponentId station, NodeRole role, const Shardings& shardings) const;
    /// The load that is to be expected of the busiest node of all. Each prediction is a little off, so this lies above
    /// the highest of them where others come near it.
    Seconds strain(const Shardings& shardings) const;
    int nodes(const Shardings& shardings) const;
    int hops(const Shardings& shardings) const;

private:
    struct Station {
        UnitCosts units;
        Rates work;
        /// What a relay would do, and how much of that it would take off the partitions.
        Rates relayWork;
        Rates bypassed;
        bool needsRelay = false;
        bool relayIsHop = false;
        bool logs = false;
        /// What it adds to the work if the station or one of its senders is partitioned.
        Rates straggling;
        std::vector<std::size_t> outgoing;
        std::vector<std::size_t> incoming;
    };

    /// All messages from one station to another. An unset end is the clients.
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

    Sending sendingOf(ComponentId station, NodeRole role, std::size_t slot, const Shardings& shardings) const;
    Receiving receivingOf(ComponentId station, std::size_t slot, const Shardings& shardings) const;
    void addStation(const FactRates& rates, ComponentId id);
    void addConveyance(const FactRates& rates, const Conveyance& conveyance);
    void addLink(const FactRates& rates, const Conveyance& conveyance, bool hoisted);
    bool hasRelay(ComponentId station, const Shardings& shardings) const;

    IdVector<ComponentId, Station> stations_;
    std::vector<Link> links_;
    int hops_;
};

}  // namespace perdix
