#pragma once

#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "core/measure/load/kills.h"
#include "core/measure/load/load.h"
#include "core/measure/load/pauses.h"
#include "core/measure/load/tally.h"
#include "core/measure/load/testbed.h"
#include "core/measure/load/waiting_commands.h"
#include "core/measure/load/workload.h"
#include "core/measure/measurement.h"
#include "core/measure/settings.h"
#include "core/runtime/driver/message_loss.h"

namespace perdix::measure {

/// Plays closed-loop clients against new nodes: each sends its next command when the last has been answered or
/// refused.
class LoadGenerator {
public:
    /// Gets the point a few times a second, with only its clients, its timeline and its faults so far.
    using Watcher = std::function<void(const LoadPoint&)>;

    LoadGenerator(const Executable& executable, Testbed& testbed, const BenchmarkSettings& settings, const Load& load,
                  Watcher watcher);

    /// Warms up, measures, and then waits for the commands in flight and the nodes' profiles. Call it once.
    LoadPoint measure();
    /// The first reply that matched no command.
    const std::optional<Fact>& firstStray() const { return workload_.firstStray(); }

private:
    void runPhase(const LoadPhase& phase);
    void drain();
    void turn(Instant deadline);
    void causeDueOutages();
    void change(const std::vector<PauseSchedule::Change>& changes);
    void startRetrying();
    Duration retryTime() const;
    void showWatcher();
    void retryOverdueCommands();
    void receive(NodeId from, const runtime::Frame& frame);
    void sendNewCommand();
    void send(CommandId command);

    const Executable& executable_;
    Testbed& testbed_;
    runtime::Outboxes& outboxes_;
    const BenchmarkSettings& settings_;
    Load load_;
    LoadPoint point_;
    Workload workload_;
    WaitingCommands waiting_;
    Instant start_;
    /// When the turn began. Replies and the commands that follow them are all stamped with it, so that a client's
    /// latencies add up to the whole run.
    Instant now_;
    KillSchedule kills_;
    PauseSchedule pauses_;
    runtime::MessageLoss loss_;
    Watcher watcher_;
    Instant nextShowing_;
    /// These two are set from the start if the settings give the wait, and else by the first fault.
    Duration retryAfter_{};
    Instant nextRetries_ = Instant::max();
    Instant lastAnswer_;
    Duration longestLatency_{};
    /// From a command's last sending, so that neither a loss nor the retry that mends it counts.
    Duration longestRoundTrip_{};
    /// These two are of the phase that is running.
    Tally tally_;
    Duration longestTurn_{};
    bool draining_ = false;
    std::map<NodeId, NodeProfile> profiles_;
};

}  // namespace perdix::measure
