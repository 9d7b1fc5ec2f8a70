#pragma once

#include <sys/types.h>

#include <chrono>
#include <filesystem>
#include <string>
#include <vector>

namespace perdix::deploy {

inline constexpr std::chrono::seconds longestEndOfLauncher{15};

/// `perdix tether` runs a launcher, and ends it once this process gets SIGTERM or its parent dies. A job that still
/// waits in a queue has no agent that could notice that. Returns the launcher's exit status, as a shell would give it.
/// Throws std::system_error.
int superviseLauncher(pid_t parent, const std::filesystem::path& launcher, std::vector<std::string> arguments);

}  // namespace perdix::deploy
