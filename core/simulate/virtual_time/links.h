#pragma once

#include "core/engine/deployment.h"
#include "core/simulate/virtual_time/network.h"

namespace perdix::simulate {

/// The members that the program does not have.
Diagnostics checkRegions(const Network& network, const Deployment& deployment);

/// Says when bytes get from one machine to another. They wait for the sender's interface, travel, and wait for the
/// receiver's. The client stands for many machines, so its interface is never in the way.
class Links {
public:
    /// The network must outlive it. The further delay is added to every link.
    Links(const Network& network, const Deployment& deployment, Seconds furtherDelay);

    /// When the last of the bytes reaches the receiver's interface. Each sender's calls must come in order of time.
    Instant send(NodeId from, NodeId to, std::size_t bytes, Instant now);
    /// When the receiver can read them. Call it at the time that `send` gave.
    Instant receive(NodeId to, std::size_t bytes, Instant now);

private:
    struct Machine {
        std::size_t region = 0;
        double nanosecondsForByte = 0;
        Instant sendingUntil{};
        Instant receivingUntil{};

        Duration timeFor(std::size_t bytes) const;
    };

    const Network& network_;
    Seconds furtherDelay_;
    IdVector<NodeId, Machine> machines_;
};

}  // namespace perdix::simulate
