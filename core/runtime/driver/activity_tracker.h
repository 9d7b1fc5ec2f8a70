#pragma once

#include <absl/container/flat_hash_set.h>

#include <optional>
#include <string>
#include <vector>

#include "core/engine/node.h"
#include "core/runtime/wire/control.h"

namespace perdix::runtime {

/// A node's part in finding out when a scenario is over. deploy/quiescence.h explains the rounds and epochs.
class ActivityTracker {
public:
    ActivityTracker(const Executable& executable, NodeId self);

    void sent(NodeId to, ChannelId channel, std::string_view row);
    void received(NodeId from, std::size_t rows) { received_[from.index] += rows; }
    void fired(TimerId timer) { firedInEpoch_[timer.index] = true; }
    /// `furtherState` is what the node keeps outside the engine.
    void advanced(const engine::Node& node, std::string furtherState);

    void probed(control::Probe probe);
    /// Whether a probe waits, and all the messages that it names are in.
    bool statusIsDue() const;
    control::Status takeStatus();

private:
    /// Any tick of such a node may differ from all before it.
    bool readsTickNumber_;
    std::vector<std::uint64_t> received_;
    std::optional<control::Probe> probe_;
    control::Status status_;
    absl::flat_hash_set<std::tuple<std::uint32_t, std::uint32_t, std::string>> sentInEpoch_;
    std::vector<bool> firedInEpoch_;
    std::uint64_t stateChanges_ = 0;
    std::vector<Fact> settledFacts_;
    std::optional<std::string> furtherState_;
};

}  // namespace perdix::runtime
