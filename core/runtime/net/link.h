// What a Transport keeps for each connection, and for each peer.
#pragma once

#include <optional>

#include "core/runtime/net/incarnation.h"
#include "core/runtime/net/socket_factory.h"
#include "core/runtime/net/traffic.h"

namespace perdix::runtime {

struct Link {
    Socket socket;
    NodeId peer;
    /// If the peer has a later one by now, the link is only read to its end.
    Incarnation incarnation = firstIncarnation;
    /// False while a peer that was dialled has not answered.
    bool proven = false;
    ByteQueue inbox;
    TrafficTally tally;
    /// Set while the inbox's first frames are delayed.
    std::optional<Instant> due;
    /// It has bytes that are not to be read yet, so the poller is not to report them.
    bool muted = false;
    bool hasArrivals = false;
    /// The last read got all that it had room for, so the system may hold more.
    bool hasUnread = false;
    bool waitsToWrite = false;
    bool ended = false;
};

struct Peer {
    Contact contact;
    /// The latest that this process has heard of.
    Incarnation incarnation = firstIncarnation;
    /// Where two peers dial each other at once there are two links, and each keeps to one for writing.
    Link* link = nullptr;
    TrafficTally tally;
    bool gone = false;
};

}  // namespace perdix::runtime
