// Tells a node that hangs from one that is only slow.
//
// A node sends a heartbeat, with its CPU time, a few times within the timeout. One that has been silent for the timeout
// is a suspect, and its process is inspected. It hangs unless it is
//   - running or ready to, and has used less CPU since than a long tick may take; or
//   - asleep for no longer than its CPU share explains.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/deploy/process_sample.h"
#include "core/engine/word.h"

namespace perdix::deploy {

class Watchdog {
public:
    /// The engine's own limits, which can name the rule, should end a runaway tick first.
    static constexpr int longestTickInTimeouts = 3;

    Watchdog(Seconds timeout, double cpuShare) : timeout_(timeout), cpuShare_(cpuShare) {}

    /// How often nodes should send a heartbeat, and `suspects` be called.
    Seconds heartbeatInterval() const { return timeout_ / 4; }
    Seconds round() const { return timeout_ / 20; }

    /// Starts to watch the node, or starts again.
    void heard(NodeId node, Seconds cpu) { silences_[node] = {{}, cpu}; }
    /// For a node that is killed or paused on purpose.
    void excuse(NodeId node) { silences_.erase(node); }
    /// Each call counts as one round, however late it is, so that nodes are not blamed for the controller's own pause.
    std::vector<NodeId> suspects();
    /// The rest of a sentence about a suspect; unset if it is only slow.
    std::optional<std::string> verdict(NodeId node, const ProcessSample& sample) const;

private:
    struct Silence {
        int rounds = 0;
        Seconds cpuBefore{};
    };

    Seconds timeout_;
    double cpuShare_;
    std::map<NodeId, Silence> silences_;
};

}  // namespace perdix::deploy
