#pragma once

#include "core/runtime/clock.h"

namespace perdix::runtime {

/// The time of a machine that has only a share of this one's core: what takes 1 ms of CPU here takes it 1 ms ÷ share.
class SlowMachine {
public:
    explicit SlowMachine(double cpuShare) : cpuShare_(cpuShare) {}

    /// When it finishes work that was there to be done at `start`, and took so much CPU here.
    Instant finish(Instant start, Duration cpu);
    /// A wake-up later than `finish` said is the host's doing, so the next work is backdated to make up for it.
    void wokeAt(Instant time);

private:
    double cpuShare_;
    Instant busyUntil_;
    Duration lateness_{};
};

/// Holds a node back to its CPU share. It is charged all the CPU that its thread uses from now on.
class Throttle {
public:
    explicit Throttle(double cpuShare);

    /// Sleeps until the slower machine would have finished the tick that started then.
    void holdBack(Instant tickStart);

private:
    bool slowed_;
    SlowMachine machine_;
    Duration charged_;
};

}  // namespace perdix::runtime
