// Decides whom a process reads from, so that its backlogs stay bounded and yet no cycle of processes deadlocks.
//
//   backlog        The bytes for a peer that the system has not taken yet. A process is its own peer too.
//   order          One order of all processes, the same in each: the controller first, then roughly as commands flow.
//   waits          A process waits for a peer whose backlog is over the limit, unless that peer is stopped.
//   stopped        A peer that has taken none of such a backlog for `timeout`. The controller never counts as stopped.
//   backpressured  A process that waits. It fires no timer, and reads nothing but
//                    - the peers after it in the order, if it waits for one of those;
//                    - its own messages, if it waits for itself alone.
//                  The controller is never backpressured, since its clients have only so many commands in flight.
//
// Bounds. A turn reads a bounded amount from each peer, so a backlog passes the limit by one turn's output, and then
// only by the answers to later peers, which is work that had been let in before. The peers that are not read fill
// their own backlogs and are backpressured in turn, until the clients wait.
//
// No deadlock. Take a cycle of processes, each waiting for the next. Its first member in the order waits for a later
// one, and so reads all later ones, among them the member that waits for it. So some backlog in every cycle drains. A
// chain of waiting ends at a process that does not wait, at one that reads its own messages, or at a stopped one. This
// holds for any order; a good one only makes the bound tight.
//
// No starvation. Work that circulates for ever could keep a process waiting for ever, so a backpressured one takes a
// full turn now and then. That also shows those who wait for it that it has not stopped.
//
// Nothing can bound the backlog for a stopped peer while the protocol goes on without it, nor that of a cycle that
// amplifies without limit. Both end at the ceiling: the peer is taken for crashed, and the cycle fails.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/engine/word.h"
#include "core/runtime/clock.h"

namespace perdix::runtime {

/// Sizes are in bytes, and for each peer.
struct FlowLimits {
    /// What a turn reads. A long queue is thus worked off in several ticks, and the next node can start on the first.
    std::size_t read = std::size_t{64} << 10;
    /// What the system is asked to buffer at each end of a connection.
    int systemBuffer = 512 << 10;
    std::size_t backlog = std::size_t{4} << 20;
    std::size_t ceiling = std::size_t{256} << 20;
    Duration timeout = std::chrono::seconds(1);
};

class FlowControl {
public:
    FlowControl(NodeId self, const FlowLimits& limits) : self_(self), limits_(limits) {}

    /// Every process, the controller first. Without an order, a process is never backpressured.
    void setOrder(const std::vector<NodeId>& order);
    /// `moved`: the peer has just taken some of it.
    void noteBacklog(NodeId peer, std::size_t bytes, bool moved, Instant now);
    bool isStopped(NodeId peer, Instant now) const;

    /// Decides for the turn that begins. The time is that by which to decide again, and unset if nothing is held back.
    std::optional<Instant> beginTurn(Instant now);
    bool isBackpressured() const { return backpressured_; }
    bool admits(NodeId peer) const;

private:
    NodeId self_;
    FlowLimits limits_;
    IdVector<NodeId, std::size_t> places_;
    /// For each backlog that is over the limit.
    std::map<NodeId, Instant> lastMoved_;
    std::optional<Instant> nextFullTurn_;
    bool backpressured_ = false;
    bool waitsForOther_ = false;
    bool waitsForLater_ = false;
};

/// What a process has to report when a stopped peer's backlog reaches the ceiling, as the rest of a sentence.
std::string describeAbandoning(std::string_view peer);

}  // namespace perdix::runtime
