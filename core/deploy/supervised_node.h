#pragma once

#include <string>

#include "core/deploy/child_process.h"
#include "core/deploy/process_sample.h"
#include "core/runtime/net/join_token.h"

namespace perdix::deploy {

/// A node's process, as seen from its parent, which is the controller or an agent. It ends with this object.
class SupervisedNode {
public:
    /// Throws std::system_error.
    SupervisedNode(const std::filesystem::path& binary, const std::string& name, const runtime::JoinToken& token,
                   const Limits& limits);

    /// A process that has ended keeps the CPU time at which it was last seen.
    ProcessSample apply(ProcessAction action);
    /// Does not wait, so that many can be ended at once.
    void kill() const;

private:
    void inspect();

    ChildProcess process_;
    ProcessSample seen_;
};

}  // namespace perdix::deploy
