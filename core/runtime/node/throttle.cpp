#include "core/runtime/node/throttle.h"

#include <algorithm>
#include <thread>

namespace perdix::runtime {

Instant SlowMachine::finish(Instant start, Duration cpu) {
    busyUntil_ = std::max(busyUntil_, start - lateness_) + toDuration(Seconds(cpu) / cpuShare_);
    return busyUntil_;
}

void SlowMachine::wokeAt(Instant time) {
    // Without a bound, a node that the host had stalled would then run unslowed for long.
    constexpr Duration mostCredit = std::chrono::milliseconds(10);
    lateness_ = std::clamp(time - busyUntil_, Duration::zero(), mostCredit);
}

Throttle::Throttle(double cpuShare)
    : slowed_(cpuShare < 1), machine_(cpuShare), charged_(readCpuClock(CLOCK_THREAD_CPUTIME_ID)) {}

void Throttle::holdBack(Instant tickStart) {
    if (!slowed_) return;
    const Duration used = readCpuClock(CLOCK_THREAD_CPUTIME_ID);
    std::this_thread::sleep_until(machine_.finish(tickStart, used - charged_));
    machine_.wokeAt(Clock::now());
    charged_ = used;
}

}  // namespace perdix::runtime
