// What `verify`, `simulate` and `check` do with a program in rounds.
#pragma once

#include <optional>

#include "app/cli/command.h"

namespace perdix::cli {

struct LockstepOptions {
    const CLI::App* command = nullptr;
    /// Set if `--lockstep` was given.
    std::optional<int> end;
    int lossUntil = 0;
};

/// `--lockstep` and `--loss-until`.
std::shared_ptr<const LockstepOptions> addLockstepOptions(CLI::App& command);

/// The options that mean the same with and without rounds.
struct LockstepRequest {
    std::string file;
    int crashes = 0;
    std::string saveTo;
    bool json = false;
};

ExitStatus verifyInLockstep(const LockstepOptions& options, const LockstepRequest& request, double seconds);
/// Replays the schedule, unless its path is empty.
ExitStatus simulateInLockstep(const LockstepOptions& options, const LockstepRequest& request, std::uint64_t seed,
                              const std::string& schedule);
ExitStatus checkInLockstep(const CLI::App& command, const SourcePtr& source, bool json);

}  // namespace perdix::cli
