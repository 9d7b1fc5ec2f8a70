#pragma once

#include <random>
#include <utility>
#include <vector>

#include "core/engine/word.h"

namespace perdix {

/// Picks the messages that one sender drops on purpose, each by a draw of its own.
class MessageLoss {
public:
    /// By ChannelId; empty if nothing is dropped.
    explicit MessageLoss(std::vector<double> shares) : shares_(std::move(shares)) {}

    bool takes(ChannelId channel) {
        if (channel.index >= shares_.size() || shares_[channel.index] <= 0) return false;
        const bool isLost = std::bernoulli_distribution(shares_[channel.index])(random_);
        if (isLost) ++count_;
        hasTaken_ = hasTaken_ || isLost;
        return isLost;
    }
    bool hasTakenAny() const { return hasTaken_; }
    /// How many it has picked since the last call.
    std::uint64_t takeCount() { return std::exchange(count_, 0); }

private:
    std::vector<double> shares_;
    std::minstd_rand random_{std::random_device()()};
    std::uint64_t count_ = 0;
    bool hasTaken_ = false;
};

}  // namespace perdix
