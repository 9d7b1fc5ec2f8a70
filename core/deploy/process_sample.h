// What can be done to a node's process from outside, and what can be seen of it.
#pragma once

#include <cstdint>

#include "core/runtime/clock.h"

namespace perdix::deploy {

/// `Restart` kills the process if it still runs, waits for its end, and starts the next incarnation.
enum class ProcessAction : std::uint8_t { Inspect, Kill, Pause, Resume, Restart };
/// A process is out of reach if its agent has gone away, or does not answer.
enum class ProcessState : std::uint8_t { Running, Asleep, WaitingForDisk, Stopped, Ended, OutOfReach };

struct ProcessSample {
    ProcessState state = ProcessState::Running;
    /// As `waitpid` gives it, once the process has ended.
    int status = 0;
    /// By its own host's clock, so only differences mean anything.
    Seconds time{};
    /// The time that it has had a core, and that it was ready to run but had none.
    Seconds running{};
    Seconds queued{};
    std::uint64_t residentBytes = 0;
    /// On its own host.
    int processId = 0;
};

}  // namespace perdix::deploy
