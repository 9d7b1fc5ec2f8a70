// Finds the nodes and channels that faults name.
#pragma once

#include <string_view>
#include <vector>

#include "core/engine/executable.h"
#include "core/measure/settings.h"

namespace perdix::measure {

/// The node of that name, or all partitions of the instance of that name.
std::vector<NodeId> nodesNamed(std::string_view name, const Deployment& deployment);
/// By ChannelId; empty if nothing is dropped.
std::vector<double> lossByChannel(const std::vector<ChannelLoss>& losses, const Executable& executable);

/// Adds an error for each fault that names what the program lacks, that clashes with another, or that is a restart
/// which cannot work. `subject` is what the messages call the program.
void checkFaultTargets(const BenchmarkSettings& settings, const ProgramPtr& program, std::string_view subject,
                       Diagnostics& diagnostics);

}  // namespace perdix::measure
