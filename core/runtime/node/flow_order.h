#pragma once

#include <vector>

#include "core/engine/deployment.h"

namespace perdix::runtime {

/// The order for flow control: the clients, and then each component before those that it sends to. A cycle starts
/// where commands enter it.
std::vector<NodeId> flowOrder(const CheckedProgram& program, const Deployment& deployment);

}  // namespace perdix::runtime
