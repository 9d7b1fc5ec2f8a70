#pragma once

#include <map>

#include "core/runtime/driver/node_driver.h"
#include "core/runtime/net/fair_queue.h"
#include "core/runtime/node/intake.h"
#include "core/simulate/virtual_time/work.h"

namespace perdix::simulate {

struct VirtualMachine {
    UnitCosts costs;
    /// It is so much slower than the costs say. Its disk is not.
    double cpuShare = 1;
};

/// What one turn writes to one peer.
struct Packet {
    NodeId to;
    Instant written;
    std::string bytes;
};

/// Serves a NodeDriver in virtual time. It takes turns as a NodeLoop does, and each lasts as long as its work costs.
class VirtualNode final : private runtime::FrameReceiver {
public:
    /// Throws RuleFailure. The machine must outlive it.
    VirtualNode(ExecutablePtr executable, const runtime::DriverOptions& options, const VirtualMachine& machine);

    runtime::NodeDriver& driver() { return driver_; }
    /// From now on it appends each turn's changes to this log.
    void keepLogIn(std::string& log) { log_ = &log; }

    /// The bytes are whole frames.
    void arrive(NodeId from, std::string_view bytes) { peers_[from].unread.append(bytes); }
    /// `Instant::max()` if it waits for input.
    Instant nextTurn(Instant now) const;
    /// Throws Failure.
    std::vector<Packet> takeTurn(Instant now);

    /// Counts anew from now on.
    void openWindow();
    runtime::control::Report report() const;

private:
    struct Peer {
        runtime::ByteQueue unread;
        runtime::ByteQueue inbox;
        runtime::TrafficTally in;
        runtime::TrafficTally out;
    };

    void received(NodeId from, const runtime::Frame& frame) override;
    void disconnected(NodeId /*peer*/) override {}
    std::size_t firstRows(const runtime::Frame& frame, std::size_t wanted) override;

    void read();
    runtime::Delivery deliver(std::size_t budget);
    void takeInput();
    void followOwnMessages();
    void commit(std::string_view changes);
    std::string takeFlushed(NodeId to);
    /// Brings the count of the turn's work up to date with the driver, and returns its CPU time.
    Duration cpuOfTurn();
    Instant timeInTurn() const;

    ExecutablePtr executable_;
    NodeId self_;
    const VirtualMachine& machine_;
    runtime::Outboxes outboxes_;
    runtime::NodeDriver driver_;
    std::string* log_ = nullptr;
    /// The node is its own peer too. Reading its own messages takes no system call.
    std::map<NodeId, Peer> peers_;
    runtime::FairQueue queue_;
    runtime::Intake intake_{driver_};

    Instant turnStart_;
    Instant busyUntil_;
    Instant wantedTurn_ = Instant::max();
    WorkCounts ofTurn_;
    WorkCounts ofDriver_;

    WorkCounts ofWindow_;
    runtime::DriverCounters beforeWindow_;
    runtime::TrafficCount received_;
    runtime::TrafficCount sent_;
};

}  // namespace perdix::simulate
