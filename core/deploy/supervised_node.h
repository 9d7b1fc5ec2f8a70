#pragma once

#include <optional>
#include <string>

#include "core/deploy/child_process.h"
#include "core/deploy/private_folder.h"
#include "core/deploy/process_sample.h"
#include "core/runtime/net/join_token.h"

namespace perdix::deploy {

/// A node's process, as seen from its parent, which is the controller or an agent. It ends with this object.
class SupervisedNode {
public:
    /// With `needsFolder`, the node gets a private folder that outlasts its restarts. Throws std::system_error.
    SupervisedNode(std::filesystem::path binary, std::string name, runtime::JoinToken token, const Limits& limits,
                   bool needsFolder);
    /// The node gets this folder, which stays.
    SupervisedNode(std::filesystem::path binary, std::string name, runtime::JoinToken token, const Limits& limits,
                   std::filesystem::path folder);

    /// A process that has ended keeps the CPU time at which it was last seen.
    ProcessSample apply(ProcessAction action);
    /// Does not wait, so that many can be ended at once.
    void kill() const;

private:
    void start();
    void inspect();

    std::filesystem::path binary_;
    std::string name_;
    runtime::JoinToken token_;
    Limits limits_;
    /// It outlives the process, which writes into it.
    std::optional<PrivateFolder> privateFolder_;
    /// Empty if the node has none.
    std::filesystem::path folder_;
    std::optional<ChildProcess> process_;
    ProcessSample seen_;
};

}  // namespace perdix::deploy
