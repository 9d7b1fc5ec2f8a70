#pragma once

#include <functional>
#include <stop_token>

#include "core/deploy/address_file.h"
#include "core/language/diagnostic.h"

namespace perdix::deploy {

struct SingleNodeSettings {
    NodeId node;
    ListedHosts hosts;
    /// For the node's log. It is made if it is missing.
    std::filesystem::path dataFolder;
    /// What the node's process runs.
    std::filesystem::path binary;
};

/// Makes this process the agent of one node of a served program, until it is asked to stop. It waits for the gateway,
/// also after that has gone away, and starts the node whenever the gateway says. Throws Failure and std::system_error.
void serveSingleNode(const SingleNodeSettings& settings, const Deployment& deployment,
                     const std::function<void(const Diagnostic&)>& onNote, const std::stop_token& stop);

}  // namespace perdix::deploy
