#pragma once

#include <functional>
#include <map>

#include "core/deploy/cluster.h"
#include "core/deploy/service.h"

namespace perdix::deploy {

/// Restarts the fault domain of a node that has died. The pause before that doubles with each death, so that a node
/// which cannot run does not take the machine. It starts afresh once the domain has lived for a while.
class NodeKeeper {
public:
    static constexpr Seconds shortestPause{0.1};
    static constexpr Seconds longestPause{10};
    static constexpr Seconds steadyAfter{10};

    /// The cluster and the executable must outlive it.
    NodeKeeper(Cluster& cluster, const Executable& executable, std::function<void(const Diagnostic&)> note);

    const std::map<NodeId, ServedNode>& nodes() const { return nodes_; }
    bool isDown(NodeId node) const { return isDown_[node] != 0; }

    void carryOut(const NodeOrder& order);
    /// Takes the cluster's losses, and begins and ends restarts. Returns whether a node's condition has changed since
    /// the last call.
    bool turn(Instant now);

private:
    struct Domain {
        std::vector<NodeId> members;
        Seconds pause = shortestPause;
        Instant runningSince;
        /// Set during the pause, and then during the recovery.
        std::optional<Instant> restartAt{};
        bool recovers = false;
    };

    Domain& domainOf(NodeId node) { return domains_.at(executable_.deployment()[node].self); }
    void lose(NodeId node, Diagnostic cause, Instant now);
    void restart(Domain& domain);
    void finishRestart(Domain& domain, Instant now);
    void setCondition(const std::vector<NodeId>& nodes, NodeCondition condition);
    void readProcessIds(const std::vector<NodeId>& nodes);

    Cluster& cluster_;
    const Executable& executable_;
    std::function<void(const Diagnostic&)> note_;
    std::map<NodeId, ServedNode> nodes_;
    /// The gateway asks for each input.
    IdVector<NodeId, std::uint8_t> isDown_;
    /// By the node that they stand for.
    std::map<NodeId, Domain> domains_;
    bool hasChanged_ = false;
};

}  // namespace perdix::deploy
