// Serves a program: its nodes as processes that are restarted when they die, and a gateway for outside clients.
#pragma once

#include <functional>
#include <stop_token>

#include "core/deploy/address_file.h"
#include "core/deploy/launch_settings.h"
#include "core/deploy/run_result.h"
#include "core/deploy/shipped_program.h"
#include "core/language/checked_program.h"
#include "core/runtime/gateway/gateway_options.h"
#include "core/runtime/profile.h"

namespace perdix::deploy {

struct ServiceSettings {
    /// Its folder for logs and `compiled` are not used.
    LaunchSettings launch;
    /// Without one, the logs outlast a node's restart, but not the service.
    std::optional<std::filesystem::path> dataFolder;
    runtime::GatewayOptions gateway;
    /// If set, the nodes load the module that it gives. It is passed in, since an exported server has no generator.
    std::function<std::filesystem::path(const ShippedProgram&, const std::stop_token&)> buildModule{};
    /// Set if something else starts the nodes' agents. That needs a data folder.
    std::optional<ListedHosts> listed{};
};

enum class NodeCondition : std::uint8_t {
    Running,
    /// Its fault domain waits to be started again, or recovers.
    Restarting,
    /// It was killed on an order, or may not restart.
    Dead,
};

struct ServedNode {
    std::string name;
    std::string component;
    /// Empty in a local run.
    std::string host;
    NodeCondition condition = NodeCondition::Running;
    /// That of its latest process.
    int processId = 0;
    int restarts = 0;
    /// Why it may not restart, if so.
    std::optional<std::string> objection{};
    /// What it did in the last interval, if it was running and has said so. Rules are not timed.
    std::optional<NodeProfile> profile{};
};

struct ServiceStatus {
    runtime::Endpoint endpoint;
    std::vector<ServedNode> nodes;
    std::size_t connections = 0;
    /// The length of the last interval, and what the gateway passed on in it.
    Seconds interval{};
    std::uint64_t inputs = 0;
    std::uint64_t outputs = 0;
};

struct NodeOrder {
    /// A killed node stays dead until its restart is ordered. That restarts its whole fault domain.
    enum class Kind : std::uint8_t { Kill, Restart };
    Kind kind = Kind::Kill;
    std::string node;
};

/// These are called on the serving thread, and hold up the clients meanwhile. Any may be empty.
struct ServiceObserver {
    std::function<void(const ServiceStatus&)> onReady;
    /// Each second, and when a node's condition changes. Nodes keep profiles only if it is set.
    std::function<void(const ServiceStatus&)> onStatus;
    /// A warning, or news of a node.
    std::function<void(const Diagnostic&)> onNote;
    /// It is asked many times a second.
    std::function<std::vector<NodeOrder>()> takeOrders;
};

/// Returns once it has stopped: in order and as `Finished` on a request, and otherwise with the error. The result has
/// the last status. The program is an expanded one.
RunResult<ServiceStatus> serve(const ProgramPtr& program, const ServiceSettings& settings,
                               const ServiceObserver& observer, const std::stop_token& stop);

}  // namespace perdix::deploy
