#pragma once

#include <algorithm>
#include <limits>

#include "core/engine/word.h"

namespace perdix::runtime {

/// Divides a budget of bytes among the peers whose messages wait, and lets those that have had less catch up.
///
/// Say that three voters send equal streams, and one of them starts 1,000 votes late. With equal shares it would stay
/// that far behind for as long as there is a queue, and the node would keep 1,000 unfinished counts. That is slower,
/// so the queue would never end. Here the other two are held back until the late one is level.
class FairQueue {
public:
    /// A peer that was silent for long is owed no more than this.
    static constexpr std::size_t mostOwed = std::size_t{4} << 20;

    explicit FairQueue(std::size_t peers) : taken_(peers) {}

    /// Begins a round. Call `join` for each peer that has messages, and then `shareOf` and `took` for each.
    void begin(std::size_t budget) { round_ = {.budget = budget}; }
    void join(NodeId peer) {
        taken_[peer] = std::max(taken_[peer], most_ - std::min(most_, mostOwed));
        round_.least = std::min(round_.least, taken_[peer]);
        ++round_.peers;
    }
    /// Never nothing, so that no peer starves.
    std::size_t shareOf(NodeId peer) const {
        constexpr std::size_t smallestPart = 16;
        const std::size_t even = round_.budget / round_.peers;
        const std::size_t lead = taken_[peer] - std::min(taken_[peer], round_.least);
        return std::max({even - std::min(even, lead), even / smallestPart, std::size_t{1}});
    }
    void took(NodeId peer, std::size_t bytes) { most_ = std::max(most_, taken_[peer] += bytes); }

private:
    struct Round {
        std::size_t budget = 0;
        std::size_t peers = 0;
        std::size_t least = std::numeric_limits<std::size_t>::max();
    };

    IdVector<NodeId, std::size_t> taken_;
    std::size_t most_ = 0;
    Round round_;
};

}  // namespace perdix::runtime
