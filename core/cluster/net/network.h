#pragma once

#include <memory>
#include <string>

#include "core/cluster/clock.h"
#include "core/cluster/net/control.h"

namespace perdix {

class FrameReceiver {
public:
    virtual ~FrameReceiver() = default;
    /// The payload is valid during the call only.
    virtual void received(NodeId from, const Frame& frame) = 0;
    /// The peer is gone. What is sent to it from now on is dropped.
    virtual void disconnected(NodeId peer) = 0;
};

/// One process's TCP connections on loopback, for one thread. A turn is `wait`, `deliver`, and `flush`.
///
/// A connection is made when there is first something to send, and serves both ways. Frames from one process to another
/// keep their order. No write ever blocks, and reading goes on while writes wait, so peers cannot deadlock. A
/// connection that does not open with the run's secret is closed, and nothing else comes of it.
///
/// Throws WireError at a peer's bad frame, and std::runtime_error when the system refuses or a backlog is too large.
class Network {
public:
    /// Listens on a port that the system picks.
    Network(NodeId self, std::size_t peerCount, std::string secret);
    Network(const Network&) = delete;
    Network& operator=(const Network&) = delete;
    ~Network();

    Port port() const;
    void setPort(NodeId peer, Port port);

    /// Where to append frames for a peer, or for this process itself.
    ByteQueue& outbox(NodeId to);
    /// One write for each peer that has new frames. What a peer cannot take yet leaves during later waits.
    void flush();
    /// Takes back the frames that were appended since the last flush.
    void discardUnflushed();

    /// Returns once something has happened, or the deadline has passed. Flush first.
    void wait(Instant deadline);
    /// Hands over what has arrived: a bounded amount from each peer, so that no tick grows without bound.
    void deliver(FrameReceiver& receiver);

private:
    class State;
    std::unique_ptr<State> state_;
};

}  // namespace perdix
