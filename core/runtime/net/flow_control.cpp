#include "core/runtime/net/flow_control.h"

#include <fmt/format.h>

namespace perdix::runtime {

void FlowControl::setOrder(const std::vector<NodeId>& order) {
    places_.resize(order.size());
    for (std::size_t place = 0; place < order.size(); ++place) places_[order[place]] = place;
}

void FlowControl::noteBacklog(NodeId peer, std::size_t bytes, bool moved, Instant now) {
    if (bytes <= limits_.backlog) {
        lastMoved_.erase(peer);
    } else if (moved || !lastMoved_.contains(peer)) {
        lastMoved_[peer] = now;
    }
}

bool FlowControl::isStopped(NodeId peer, Instant now) const {
    const bool isController = !places_.empty() && places_[peer] == 0;
    const auto found = lastMoved_.find(peer);
    return peer != self_ && !isController && found != lastMoved_.end() && now - found->second >= limits_.timeout;
}

std::optional<Instant> FlowControl::beginTurn(Instant now) {
    backpressured_ = waitsForOther_ = waitsForLater_ = false;
    if (places_.empty()) return std::nullopt;
    for (const auto& [peer, moved] : lastMoved_) {
        if (isStopped(peer, now)) continue;
        backpressured_ = true;
        waitsForOther_ = waitsForOther_ || peer != self_;
        waitsForLater_ = waitsForLater_ || places_[peer] > places_[self_];
    }
    if (!backpressured_) {
        nextFullTurn_.reset();
    } else if (!nextFullTurn_) {
        constexpr int fullTurnsWithinTimeout = 4;
        nextFullTurn_ = now + limits_.timeout / fullTurnsWithinTimeout;
    } else if (now >= *nextFullTurn_) {
        backpressured_ = false;
        nextFullTurn_.reset();
        return now;
    }
    return nextFullTurn_;
}

bool FlowControl::admits(NodeId peer) const {
    if (!backpressured_) return true;
    return peer == self_ ? !waitsForOther_ : waitsForLater_ && places_[peer] > places_[self_];
}

std::string describeAbandoning(std::string_view peer) {
    return fmt::format(
        "takes {} for crashed and sends it nothing more, since it has stopped reading and {} MiB were waiting for it",
        peer, FlowLimits().ceiling >> 20);
}

}  // namespace perdix::runtime
