#pragma once

#include <string>
#include <vector>

#include "core/deploy/hosts.h"
#include "core/deploy/memory_file.h"

namespace perdix::deploy {

/// The command line of srun or mpirun that starts one agent for each node. Any host file is copied into `hostFile`,
/// which must last as long as the launcher. Throws Failure and std::system_error.
std::vector<std::string> launcherCommand(const NodesToStart& nodes, const MemoryFile& hostFile);

}  // namespace perdix::deploy
