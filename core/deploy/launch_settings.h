#pragma once

#include <filesystem>
#include <optional>

#include "core/deploy/launcher.h"
#include "core/runtime/clock.h"

namespace perdix {

/// How node processes are started.
struct LaunchSettings {
    /// The `perdix` command, which every node process runs.
    std::filesystem::path perdixBinary;
    /// Whether `.log` relations go to disk.
    bool writeLogs = true;
    /// Where to keep them on each node's host, one file for each node. Without it they vanish with the run.
    std::optional<std::filesystem::path> logFolder;
    HostSettings hosts;
    /// A node that finishes no turn for so long ends the run. See watchdog.h.
    Seconds hangAfter{10};
    /// Whether nodes run the program as C++, which is compiled first. Every host must see the cache of modules.
    bool compiled = false;
};

}  // namespace perdix
