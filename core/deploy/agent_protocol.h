// What the controller says to the agents, on a network of their own. A launcher starts one agent for each node. The
// agent starts the node, and does for the controller what only the parent of a process can.
//
//   agent → controller   Registration
//   controller → agent   Assignment       once every agent has registered
//   controller → agent   ActionRequest    at any time, each answered by an ActionReply
//
// An agent that is listed in a file of addresses is started by something else, and knows its node. In place of the
// Assignment it gets a StartOrder, once for each incarnation of the node.
#pragma once

#include "core/deploy/process_sample.h"
#include "core/runtime/net/incarnation.h"
#include "core/runtime/wire/control_codec.h"

namespace perdix::deploy {

struct Registration {
    static constexpr runtime::FrameKind kind = runtime::FrameKind::Registration;
    std::string host;
    /// The same wherever processes share a kernel, and so its cores, whatever the hosts are called.
    std::string machine;
    /// Those that the agent may use.
    std::vector<std::uint32_t> cores;
    static auto fields(auto& self) { return std::tie(self.host, self.machine, self.cores); }
};

struct Assignment {
    static constexpr runtime::FrameKind kind = runtime::FrameKind::Assignment;
    std::uint32_t node = 0;
    std::string name;
    bool needsFolder = false;
    static auto fields(auto& self) { return std::tie(self.node, self.name, self.needsFolder); }
};

struct StartOrder {
    static constexpr runtime::FrameKind kind = runtime::FrameKind::Assignment;
    runtime::Incarnation incarnation = runtime::firstIncarnation;
    /// See `ListedHosts::secretWith`.
    std::string salt;
    /// The node will go on from its log, and not begin a new one.
    bool recovers = false;
    static auto fields(auto& self) { return std::tie(self.incarnation, self.salt, self.recovers); }
};

struct ActionRequest {
    static constexpr runtime::FrameKind kind = runtime::FrameKind::ActionRequest;
    ProcessAction action = ProcessAction::Inspect;
    static auto fields(auto& self) { return std::tie(self.action); }
};

struct ActionReply {
    static constexpr runtime::FrameKind kind = runtime::FrameKind::ActionReply;
    ProcessSample sample;
    static auto fields(auto& self) {
        auto& [state, status, time, running, queued, residentBytes, processId] = self.sample;
        return std::tie(state, status, time, running, queued, residentBytes, processId);
    }
};

}  // namespace perdix::deploy
