// What to ask Slurm for, so that the nodes get the cores that they need.
#pragma once

#include <string>
#include <vector>

#include "core/deploy/hosts.h"

namespace perdix::deploy {

/// The options of srun that say how many cores and hosts. It may ask sinfo what the hosts have.
std::vector<std::string> slurmResourceOptions(const NodesToStart& nodes);

}  // namespace perdix::deploy
