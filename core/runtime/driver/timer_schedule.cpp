#include "core/runtime/driver/timer_schedule.h"

#include <algorithm>

namespace perdix::runtime {

TimerSchedule::TimerSchedule(const IdVector<TimerId, Timer>& timers, Instant start, std::uint64_t seed)
    : random_(seed) {
    // No run lasts this long, and a longer period could overflow the clock.
    constexpr std::chrono::microseconds longestPeriod = std::chrono::years(1);
    for (const Timer& timer : timers) {
        Entry entry{std::min(timer.period, longestPeriod), std::min(timer.longestPeriod, longestPeriod), start};
        entry.due += drawPeriod(entry);
        entries_.push_back(entry);
    }
}

Duration TimerSchedule::drawPeriod(const Entry& entry) {
    return Duration(std::uniform_int_distribution(entry.shortest.count(), entry.longest.count())(random_));
}

Instant TimerSchedule::next() const {
    return entries_.empty() ? Instant::max() : std::ranges::min(entries_, {}, &Entry::due).due;
}

}  // namespace perdix::runtime
