#pragma once

#include <cstdint>

#include "core/language/limits.h"

namespace perdix::engine {

/// A rule has passed one of the limits on a tick.
struct PastLimit {
    Limit limit;
};

/// Counts what one tick does, so that a runaway rule ends within seconds. A step is looking at one row.
class Effort {
public:
    explicit Effort(const Limits& limits) : limits_(limits) {}

    /// Throws PastLimit.
    void spend(std::int64_t steps) {
        untilCheck_ -= steps;
        if (untilCheck_ < 0) [[unlikely]]
            check();
    }

    /// The count goes on towards the next check, so that memory is looked at however short ticks are.
    void beginTick() { spent_ = 0; }
    /// Since the node began, as of the last check.
    std::int64_t total() const { return total_; }

    /// Throws PastLimit, unless the limits on a tick are lifted.
    void pass(Limit limit) const {
        if (!isLifted) throw PastLimit{limit};
    }
    bool isLifted = false;

private:
    static constexpr std::int64_t stepsBetweenChecks = 100'000;

    void check();

    std::int64_t untilCheck_ = stepsBetweenChecks;
    std::int64_t spent_ = 0;
    std::int64_t total_ = 0;
    const Limits& limits_;
};

}  // namespace perdix::engine
