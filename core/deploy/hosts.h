#pragma once

#include <map>
#include <memory>
#include <stop_token>
#include <string>
#include <vector>

#include "core/deploy/address_file.h"
#include "core/deploy/launch_settings.h"
#include "core/deploy/process_sample.h"
#include "core/language/limits.h"
#include "core/runtime/net/join_token.h"

namespace perdix::deploy {

/// The nodes' processes, wherever they run. They end with this object.
class Hosts {
public:
    virtual ~Hosts() = default;

    /// Returns once it is done, with a sample of each node from just before. Throws Failure if a host is lost.
    virtual std::vector<ProcessSample> apply(const std::vector<NodeId>& nodes, ProcessAction action) = 0;
    /// Empty in a local run.
    virtual std::string hostOf(NodeId node) const = 0;
    /// On where the nodes were placed.
    virtual std::vector<std::string> warnings() const = 0;
};

struct NodesToStart {
    const LaunchSettings& launch;
    /// The controller's. Each node gets it with its own id.
    runtime::JoinToken token;
    std::map<NodeId, std::string> names;
    /// The share of a core that each must get for the figures to mean anything. 0 where nothing is measured.
    double neededShare = 1;
    std::stop_token stop;
    Limits limits = defaultLimits();
    /// Whether each needs a private folder, for a log that outlasts its process.
    bool needFolders = false;
};

inline constexpr std::chrono::seconds startTimeout{60};
/// How soon a request to stop is noticed.
inline constexpr std::chrono::milliseconds longestWaitOfController{20};

/// These throw RunCancelled, Failure and std::system_error. The system ends the processes when the calling *thread*
/// ends.
std::unique_ptr<Hosts> startLocally(const NodesToStart& nodes);
std::unique_ptr<Hosts> startThroughLauncher(const NodesToStart& nodes);
/// Returns at once. Each node starts when its agent has connected. With `recovers`, they go on from their logs.
std::unique_ptr<Hosts> awaitListedHosts(const NodesToStart& nodes, const ListedHosts& listed, const std::string& salt,
                                        bool recovers);

}  // namespace perdix::deploy
