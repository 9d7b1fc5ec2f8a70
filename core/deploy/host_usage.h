// What Linux says about this machine's cores, and about who uses them.
#pragma once

#include <sys/types.h>

#include <cstdint>
#include <optional>
#include <vector>

#include "core/deploy/process_sample.h"

namespace perdix::deploy {

/// Those that this process may run on.
std::vector<std::uint32_t> allowedCores();
/// How many cores this process may use, by its affinity and its control group's quota.
double usableCores();
/// On average over the allowed cores. Unset if the system does not say.
std::optional<Seconds> idleTimePerCore();
/// How long the thread was ready to run, but without a core. Zero where the system keeps no such statistics.
Seconds queuedTime(pid_t task);
std::uint64_t residentBytes(pid_t process);
/// Only the times are filled in.
ProcessSample sampleThisThread();

}  // namespace perdix::deploy
