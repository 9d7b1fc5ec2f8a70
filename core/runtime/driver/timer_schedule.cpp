#include "core/runtime/driver/timer_schedule.h"

#include <algorithm>

namespace perdix::runtime {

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

}  // namespace perdix::runtime
