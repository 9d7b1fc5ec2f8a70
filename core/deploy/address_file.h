// Where the processes of a served program listen, when something else starts each of them, such as systemd:
//
//   gateway    10.0.0.1:7100
//   leader[0]  ten.example:7102      # a comment
#pragma once

#include <filesystem>
#include <map>

#include "core/engine/deployment.h"
#include "core/runtime/gateway/gateway_options.h"

namespace perdix::deploy {

struct ListedHosts {
    /// Nodes reach the gateway's process at this port, and their agents at the next.
    runtime::Endpoint gateway;
    std::map<NodeId, runtime::Endpoint> nodes;
    /// All the processes know it. It is never sent.
    std::string secret{};

    /// These look up the host's name, and throw Failure.
    Contact contactForNodes() const;
    Contact contactForAgents() const;
    /// That of the connections among one gateway's nodes. The salt is new each time that the gateway starts.
    std::string secretWith(const std::string& salt) const;
};

/// Throws Failure unless the file has one address for the gateway and for each node.
ListedHosts readAddressFile(const std::filesystem::path& path, const Deployment& deployment);

/// Throws Failure if the host has no IPv4 address.
Contact contactOf(const runtime::Endpoint& endpoint);

}  // namespace perdix::deploy
