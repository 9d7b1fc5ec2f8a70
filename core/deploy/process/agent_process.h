#pragma once

#include <filesystem>

#include "core/deploy/launcher.h"

namespace perdix::deploy {

/// `perdix keeper` makes this process the agent of the node that its rank stands for, until the controller lets go or
/// is lost. A node that crashes thus ends no job, and one that is stuck still ends with the run. Returns the errors.
Diagnostics serveAsAgent(Launcher launcher, const std::filesystem::path& perdixBinary);

}  // namespace perdix::deploy
