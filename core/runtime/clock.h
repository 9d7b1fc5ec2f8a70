#pragma once

#include <chrono>
#include <ctime>

namespace perdix {

using Clock = std::chrono::steady_clock;
using Instant = Clock::time_point;
using Duration = Clock::duration;
using Seconds = std::chrono::duration<double>;

inline Duration toDuration(Seconds seconds) {
    return std::chrono::duration_cast<Duration>(seconds);
}

inline double inMilliseconds(Duration duration) {
    return std::chrono::duration<double, std::milli>(duration).count();
}

/// The CPU time that a thread or process has used; zero once it is gone.
inline Duration readCpuClock(clockid_t clock) {
    timespec time{};
    clock_gettime(clock, &time);
    return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
}

}  // namespace perdix
