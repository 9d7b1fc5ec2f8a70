#include "core/engine/rule_meter.h"

#include <algorithm>
#include <ctime>
#include <utility>

namespace perdix::engine {
namespace {

using std::chrono::nanoseconds;

constexpr nanoseconds longestTrustedLap = std::chrono::microseconds(40);
/// The check can tell a preemption only if it is longer than the time outside ticks since the last reading.
constexpr unsigned wakesForReading = 8;

nanoseconds threadCpuTime() {
    timespec time{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return std::chrono::seconds(time.tv_sec) + nanoseconds(time.tv_nsec);
}

}  // namespace

void RuleMeter::wake() {
    if (!timed_) return;
    if (wakes_++ % wakesForReading == 0) accounted_ = threadCpuTime();
    lapStart_ = std::chrono::steady_clock::now();
}

void RuleMeter::switchTo(RuleCounters* next) {
    const auto now = std::chrono::steady_clock::now();
    nanoseconds lap = now - std::exchange(lapStart_, now);
    if (lap > longestTrustedLap) {
        const nanoseconds cpu = threadCpuTime();
        lap = std::clamp(cpu - accounted_, nanoseconds::zero(), lap);
        accounted_ = cpu;
    } else {
        accounted_ += lap;
    }
    if (running_) running_->time += lap;
    running_ = next;
}

}  // namespace perdix::engine
