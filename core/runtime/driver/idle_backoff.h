#pragma once

#include <algorithm>

#include "core/runtime/clock.h"

namespace perdix::runtime {

/// Exponential backoff for the ticks that have nothing new to work on, and only send or take in repeats. They come
/// quickly after news, when a repeat is likeliest to matter, and then ever more rarely.
class IdleBackoff {
public:
    Instant next() const { return lastTick_ + pause_; }
    void ticked(Instant now, bool hadNews) {
        lastTick_ = now;
        pause_ = hadNews ? shortestPause : std::min(2 * pause_, longestPause);
    }

private:
    static constexpr Duration shortestPause = std::chrono::milliseconds(2);
    static constexpr Duration longestPause = std::chrono::milliseconds(100);

    Instant lastTick_;
    Duration pause_ = shortestPause;
};

}  // namespace perdix::runtime
