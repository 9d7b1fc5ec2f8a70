#include "core/runtime/node/tick_schedule.h"

#include <algorithm>

namespace perdix {

TimerSchedule::TimerSchedule(const IdVector<TimerId, Timer>& timers, Instant start) {
    // No run lasts this long, and a longer period could overflow the clock.
    constexpr std::chrono::microseconds longestPeriod = std::chrono::years(1);
    for (const Timer& timer : timers) {
        const Duration period = std::min(timer.period, longestPeriod);
        entries_.push_back({period, start + period});
    }
}

Instant TimerSchedule::next() const {
    return entries_.empty() ? Instant::max() : std::ranges::min(entries_, {}, &Entry::due).due;
}

void IdleBackoff::ticked(Instant now, bool hadNews) {
    lastTick_ = now;
    pause_ = hadNews ? shortestPause : std::min(2 * pause_, longestPause);
}

}  // namespace perdix
