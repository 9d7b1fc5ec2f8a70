// Finds out when a scenario is over: when all that is still in flight has been sent, and had its effect, before.
//
//   round   The controller probes every node. A node waits for all the messages that the last round's statuses say were
//           sent to it, ticks, which sends again what stays true, and reports its status.
//   epoch   A run of rounds in which no node settles in a new state, and the client sends nothing.
//   quiet   A round, not the first of its epoch, in which no node sends a message that is new in the epoch, and
//           by which every timer has fired in the epoch.
//
// After a quiet round, each message in flight is a copy of one that its receiver has already taken in its present
// state, and which led to nothing but such copies. So repeats that need several hops to have their effect do have it.
#pragma once

#include <vector>

#include "core/runtime/wire/control.h"

namespace perdix::deploy {

/// The controller's part. Each node's is its ActivityTracker.
class QuiescenceDetector {
public:
    explicit QuiescenceDetector(std::size_t peerCount);

    void clientSent() { changed_ = true; }
    void startRound();
    runtime::control::Probe probeFor(NodeId node) const;
    void record(NodeId from, const runtime::control::Status& status);
    /// Ask once every node's status is in.
    bool roundWasQuiet() const { return !firstOfEpoch_ && !changed_ && !active_; }

private:
    /// By sender, and then by receiver.
    IdVector<NodeId, std::vector<std::uint64_t>> sent_;
    bool firstOfEpoch_ = true;
    bool changed_ = true;
    bool active_ = false;
};

}  // namespace perdix::deploy
