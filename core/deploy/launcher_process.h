#pragma once

#include <optional>
#include <string>

#include "core/deploy/child_process.h"
#include "core/deploy/hosts.h"
#include "core/deploy/memory_file.h"

namespace perdix::deploy {

/// srun or mpirun, under a supervisor, asked to start one agent for each node. It is gone when this object is.
class LauncherProcess {
public:
    /// Throws Failure and std::system_error.
    LauncherProcess(const NodesToStart& nodes, const runtime::JoinToken& agents);
    LauncherProcess(const LauncherProcess&) = delete;
    LauncherProcess& operator=(const LauncherProcess&) = delete;
    ~LauncherProcess();

    /// From now on it will end by itself once the agents are let go, and is given time for that.
    void expectOrderlyEnd() { endsByItself_ = true; }
    std::optional<WaitStatus> waitFor(Duration timeout) { return process_.waitFor(timeout); }
    /// The first lines that it and the agents have printed, to end a message with. Empty if there are none.
    std::string quoteOutput() const;

private:
    std::string program_;
    MemoryFile hostFile_;
    MemoryFile output_;
    ChildProcess process_;
    bool endsByItself_ = false;
};

}  // namespace perdix::deploy
