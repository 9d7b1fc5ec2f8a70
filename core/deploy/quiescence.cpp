#include "core/deploy/quiescence.h"

#include <utility>

namespace perdix::deploy {

QuiescenceDetector::QuiescenceDetector(std::size_t peerCount)
    : sent_(peerCount, std::vector<std::uint64_t>(peerCount)) {}

void QuiescenceDetector::startRound() {
    firstOfEpoch_ = std::exchange(changed_, false);
    active_ = false;
}

// The client's own messages need no count, since they travel ahead of the probe on the same connection.
runtime::control::Probe QuiescenceDetector::probeFor(NodeId node) const {
    runtime::control::Probe probe{firstOfEpoch_};
    for (const std::vector<std::uint64_t>& counts : sent_) probe.awaited.push_back(counts[node.index]);
    return probe;
}

void QuiescenceDetector::record(NodeId from, const runtime::control::Status& status) {
    if (status.sent.size() != sent_.size()) throw runtime::WireError("a status is for another run");
    sent_[from] = status.sent;
    changed_ = changed_ || status.changed;
    active_ = active_ || status.active;
}

}  // namespace perdix::deploy
