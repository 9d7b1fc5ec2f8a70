// What Linux says about who uses this machine's cores.
#pragma once

#include <sys/types.h>

#include <cstdint>
#include <optional>

#include "core/deploy/process_sample.h"

namespace perdix::deploy {

/// On average over the allowed threads. Unset if the system does not say.
std::optional<Seconds> idleTimePerCore();
/// How long the thread was ready to run, but without a core. Zero where the system keeps no such statistics.
Seconds queuedTime(pid_t task);
std::uint64_t residentBytes(pid_t process);
/// Only the times are filled in.
ProcessSample sampleThisThread();

}  // namespace perdix::deploy
