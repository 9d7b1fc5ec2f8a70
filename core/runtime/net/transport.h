#pragma once

#include <limits>
#include <memory>
#include <string>

#include "core/runtime/clock.h"
#include "core/runtime/net/flow_control.h"
#include "core/runtime/net/frame_delivery.h"
#include "core/runtime/net/join_token.h"
#include "core/runtime/wire/control.h"
#include "core/runtime/wire/outboxes.h"

namespace perdix::runtime {

/// One process's TCP connections, for one thread. A turn is `wait`, `deliver`, and `flush`, and takes one
/// system call to wait, and one for each peer that is read or written.
///
/// A connection is made when there is first something to send, and serves both ways. Frames from one process to another
/// keep their order. No write ever blocks; flow_control.h says what bounds those that wait. A connection that does not
/// prove the run's secret is closed, and nothing else comes of it.
///
/// Throws WireError at a peer's bad frame, and Failure when the system refuses or the backlog of a peer
/// that is not stopped reaches the ceiling.
class Transport {
public:
    /// With port 0, it listens on one that the system picks.
    Transport(NodeId self, std::size_t peerCount, std::string secret, const FlowLimits& limits = {},
              const Contact& own = {}, Incarnation incarnation = firstIncarnation);
    /// Joins a run, and listens where the token says, or else at the address from which its controller is reached.
    explicit Transport(const JoinToken& token);
    Transport(const Transport&) = delete;
    Transport& operator=(const Transport&) = delete;
    ~Transport();

    Contact contact() const;
    /// A later incarnation takes the place of the peer, even of one that is gone, and what waited to be sent to the
    /// earlier one is dropped. That also happens when a later one connects. An earlier incarnation is ignored.
    void setContact(NodeId peer, const Contact& contact, Incarnation incarnation = firstIncarnation);
    /// Takes no more connections. Call it once at most.
    void stopAccepting();
    /// What is flushed from now on reaches other processes so much later. They must share this one's clock.
    void setDelay(Duration delay);
    /// `wait` also returns while this descriptor is readable. It must stay open.
    void wakeOn(int descriptor);
    /// Turns flow control on.
    void setOrder(const std::vector<NodeId>& order);

    /// Where to append frames for a peer, or for this process itself.
    Outboxes& outboxes();
    /// One write for each peer that has new frames. What a peer cannot take yet leaves during later waits.
    void flush();
    /// Takes back the frames that were appended since the last flush, and all that this process has sent to itself.
    void discardUnflushed();
    /// The bytes that the peer has yet to take.
    std::size_t backlog(NodeId peer) const;

    /// Returns once something has happened, or the deadline has passed. Flush first. A backpressured process can start
    /// no work, and so has a deadline of its own.
    void wait(Instant deadline, Instant deadlineIfBackpressured = Instant::max());
    /// Whether the turn must start no work but that which `deliver` brings.
    bool isBackpressured() const;
    /// Hands over what has arrived: a bounded amount from each peer, so that no tick grows without bound.
    /// The peers share the budget as a FairQueue says.
    Delivery deliver(FrameReceiver& receiver, std::size_t budget = std::numeric_limits<std::size_t>::max());
    /// Hands over what this process has just sent to itself, with no flush and so with no system call.
    void deliverOwn(FrameReceiver& receiver);

    /// Bytes and calls are counted here. The driver counts facts, since it knows the rows.
    TrafficCount& sent();
    TrafficCount& received();

private:
    class State;
    std::unique_ptr<State> state_;
};

}  // namespace perdix::runtime
