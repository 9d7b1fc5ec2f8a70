// Plays all the nodes of a program in one thread, under an event queue. Each is a machine of its own. Nothing here
// reads a clock or draws a number without a seed, so the same calls give the same run.
#pragma once

#include <functional>
#include <memory>

#include "core/engine/executable.h"
#include "core/runtime/wire/control.h"
#include "core/runtime/wire/outboxes.h"
#include "core/simulate/virtual_time/network.h"
#include "core/simulate/virtual_time/work.h"

namespace perdix::simulate {

struct VirtualClusterOptions {
    UnitCosts costs;
    Network network{};
    double cpuShare = 1;
    /// Added to the delay of every link.
    Seconds linkDelay{};
    bool writesLogs = true;
    /// The share of messages that nodes drop, by ChannelId.
    std::vector<double> losses{};
    /// Whether `restart` may be called.
    bool hasRestarts = false;
};

/// The caller plays the client, whose work takes no time. A node that fails sends it a ProblemReport, and dies.
class VirtualCluster {
public:
    using FrameHandler = std::function<void(NodeId from, const runtime::Frame&)>;

    /// From the kill to the first tick.
    static constexpr std::chrono::milliseconds restartTime{20};

    VirtualCluster(ExecutablePtr executable, VirtualClusterOptions options);
    VirtualCluster(const VirtualCluster&) = delete;
    VirtualCluster& operator=(const VirtualCluster&) = delete;
    ~VirtualCluster();

    Instant now() const;
    runtime::Outboxes& outboxes();
    /// Sends what is in the outboxes, and lets time pass until the client has frames, or until the deadline. It calls
    /// `engine::Interruption::poll` now and then.
    void exchange(Instant deadline);
    void deliver(const FrameHandler& handler);

    /// A turn that has begun is finished first.
    void kill(NodeId node);
    void setPaused(NodeId node, bool isPaused);
    /// Kills the node's fault domain, and starts it again from its logs.
    void restart(NodeId node);

    void openWindow();
    /// What the node has done since the window opened, or since it restarted. Unset if it is dead.
    std::optional<runtime::control::Report> reportOf(NodeId node) const;

private:
    class State;
    std::unique_ptr<State> state_;
};

}  // namespace perdix::simulate
