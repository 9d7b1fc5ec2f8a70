// Tells a node that hangs from one that is only slow.
//
// A node says Alive, with its CPU time, a few times within the patience. One that has been silent for the patience is a
// suspect, and its process is looked at. It hangs unless it is
//   - running or ready to, and has used less CPU since than a long tick may take; or
//   - asleep for no longer than its CPU share explains.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/deploy/process_reading.h"
#include "core/engine/word.h"

namespace perdix {

class Watchdog {
public:
    /// The engine's own limits, which can name the rule, should end a runaway tick first.
    static constexpr int longestTickInPatiences = 3;

    Watchdog(Seconds patience, double cpuShare) : patience_(patience), cpuShare_(cpuShare) {}

    /// How often nodes should say Alive, and `suspects` be called.
    Seconds pulse() const { return patience_ / 4; }
    Seconds round() const { return patience_ / 20; }

    /// Starts to watch the node, or starts again.
    void heard(NodeId node, Seconds cpu) { silences_[node] = {{}, cpu}; }
    /// For a node that is killed or paused on purpose.
    void excuse(NodeId node) { silences_.erase(node); }
    /// Each call counts as one round, however late it is, so that nodes are not blamed for the controller's own pause.
    std::vector<NodeId> suspects();
    /// The rest of a sentence about a suspect; unset if it is only slow.
    std::optional<std::string> verdict(NodeId node, const ProcessReading& reading) const;

private:
    struct Silence {
        int rounds = 0;
        Seconds cpuBefore{};
    };

    Seconds patience_;
    double cpuShare_;
    std::map<NodeId, Silence> silences_;
};

}  // namespace perdix
