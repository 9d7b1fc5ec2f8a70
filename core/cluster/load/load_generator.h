#pragma once

#include <optional>
#include <vector>

#include "core/cluster/launch/cluster.h"
#include "core/cluster/load/histogram.h"
#include "core/cluster/load/waiting_commands.h"
#include "core/cluster/load/workload.h"
#include "core/cluster/measurement.h"

namespace perdix {

struct PointPlan {
    int clients = 1;
    Seconds warmup{};
    Seconds duration{};
    /// Whether both may be stretched, where commands are so slow that a client would get only a few answers.
    bool stretch = false;
};

/// Plays closed-loop clients against a new cluster: each sends its next command when the last has been answered.
class LoadGenerator {
public:
    LoadGenerator(const Executable& executable, Cluster& cluster);

    /// Warms up, measures, and then waits for the commands in flight. Call it once.
    LoadPoint measure(const PointPlan& plan);
    /// The first reply that matched no command.
    const std::optional<Fact>& firstStray() const { return firstStray_; }

private:
    void runPhase(const PointPlan& plan, Seconds length, int roundTrips);
    void drain();
    void turn(Instant deadline);
    void receive(const Frame& frame);
    void sendCommand();

    const Executable& executable_;
    Cluster& cluster_;
    Workload workload_;
    WaitingCommands waiting_;
    std::vector<Signature> replies_;
    /// When the turn began. Replies and the commands that follow them are all stamped with it, so that a client's
    /// latencies add up to the whole run.
    Instant now_;
    Instant lastAnswer_;
    Duration longestLatency_{};
    /// These two are of the phase that is running.
    LatencyHistogram latencies_;
    Duration longestTurn_{};
    bool draining_ = false;
    std::uint64_t strays_ = 0;
    std::optional<Fact> firstStray_;
};

}  // namespace perdix
