#pragma once

#include <random>
#include <utility>
#include <vector>

#include "core/engine/word.h"

namespace perdix::runtime {

/// Picks the messages that one sender drops on purpose, each by a draw of its own.
class MessageLoss {
public:
    /// The shares are by ChannelId, and empty if nothing is dropped.
    MessageLoss(std::vector<double> shares, std::uint32_t seed) : shares_(std::move(shares)), random_(seed) {}

    bool mayDrop(ChannelId channel) const { return channel.index < shares_.size() && shares_[channel.index] > 0; }
    bool drops(ChannelId channel) {
        if (!mayDrop(channel)) return false;
        const bool isLost = std::bernoulli_distribution(shares_[channel.index])(random_);
        if (isLost) ++dropped_;
        return isLost;
    }
    std::uint64_t dropped() const { return dropped_; }

private:
    std::vector<double> shares_;
    std::minstd_rand random_;
    std::uint64_t dropped_ = 0;
};

}  // namespace perdix::runtime
