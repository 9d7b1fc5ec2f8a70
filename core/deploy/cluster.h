#pragma once

#include <functional>
#include <map>
#include <set>
#include <stop_token>
#include <utility>

#include "core/deploy/hosts.h"
#include "core/deploy/restarts.h"
#include "core/deploy/shipped_program.h"
#include "core/deploy/watchdog.h"
#include "core/runtime/net/transport.h"

namespace perdix::deploy {

struct ClusterOptions {
    LaunchSettings launch;
    double cpuShare = 1;
    /// Whether nodes will be probed for quiescence, and not measured.
    bool probed = false;
    Seconds linkDelay{};
    /// The share of messages that nodes drop, by ChannelId.
    std::vector<double> losses;
    std::stop_token stop;
    /// The names of the relations whose facts the nodes will be asked for.
    std::vector<std::string> watched;
    /// Whether `restart` may be called.
    bool hasRestarts = false;
    /// Once all have started, the loss of a node ends nothing. It is killed, and `takeLosses` tells of it. A node that
    /// hangs only gives a warning.
    bool isServed = false;
    /// Where the write-ahead logs outlast the cluster, and whether the nodes start from those that are there.
    std::optional<std::filesystem::path> dataFolder{};
    bool recovers = false;
    /// The compiled program that the nodes load, if any.
    std::filesystem::path module{};
    /// Set if something else starts the nodes' agents. Each then has a data folder of its own.
    std::optional<ListedHosts> listed{};
};

struct NodeLoss {
    NodeId node;
    Diagnostic cause;
};

/// One process for each node of a program, and the client's connection to each. Every call throws RunCancelled once a
/// stop is requested, and Failure once a node has failed, hangs, or has died other than on request.
///
/// The system kills the nodes when the *thread* that started them ends, so keep a Cluster on that thread's stack.
class Cluster : private runtime::FrameReceiver {
public:
    using FrameHandler = std::function<void(NodeId from, const runtime::Frame&)>;

    /// Returns when every node is running. Their warnings are added to `warnings`, each once.
    Cluster(const ShippedProgram& program, ClusterOptions options, Diagnostics& warnings);

    const std::vector<NodeId>& nodes() const { return nodes_; }
    std::size_t livingNodes() const { return nodes_.size() - killed_.size(); }
    /// Empty in a local run.
    std::string hostOf(NodeId node) const { return hosts_->hostOf(node); }
    double cpuShare() const { return options_.cpuShare; }
    /// In the order of `nodes`. A node's times include those of its earlier incarnations.
    std::vector<ProcessSample> sampleProcesses();
    std::vector<ProcessSample> inspect(const std::vector<NodeId>& nodes) {
        return hosts_->apply(nodes, ProcessAction::Inspect);
    }
    std::vector<NodeLoss> takeLosses() { return std::exchange(losses_, {}); }
    /// Kills, pauses or resumes. The run goes on, and what is sent to a killed node is dropped.
    void apply(const std::vector<NodeId>& nodes, ProcessAction action);
    /// Kills the node's fault domain, unless it is dead already, and starts it again from its logs. That goes on during
    /// later calls of `exchange` and `deliver`. Until it is over, what is sent to those nodes is dropped.
    void restart(NodeId node);
    bool isRestarting(NodeId node) const { return restarts_.contains(node); }
    /// Nodes count from the one call to the other, or from their last restart, and then send their Reports.
    void openWindow();
    void closeWindow();

    runtime::Outboxes& outboxes() { return outboxes_; }
    template <class Message>
    void tellAll(const Message& message) {
        for (const NodeId id : nodes_) outboxes_.tell(id, message);
    }
    /// Sends what is in the outboxes, and waits for frames. It may return early.
    void exchange(Instant deadline);
    /// It then returns when this descriptor is readable too.
    void wakeOn(int descriptor) { transport_.wakeOn(descriptor); }
    /// Hands over the frames that have come, other than problem reports, heartbeats and those of a restart.
    void deliver(const FrameHandler& handler);
    /// Delivers until every living node has shown that it does not hang. None may be paused.
    void pingAll(const FrameHandler& handler);

private:
    void received(NodeId from, const runtime::Frame& frame) override;
    void disconnected(NodeId peer) override;
    void abandoned(NodeId peer) override;

    void startNodes();
    runtime::control::Setup setupWith(runtime::control::Directory directory) const;
    void noteProgressOfRestart(NodeId node, const runtime::Frame& frame);
    void advanceRestarts();
    runtime::control::Directory directoryWith(const std::vector<Restarts::Listener>& domain) const;
    void startAgain(const std::vector<Restarts::Listener>& domain);
    void lookAtRestarts();
    /// Whether the node should be sending heartbeats.
    bool isWatched(NodeId node) const;
    /// Waits for one frame from every node.
    void gather(const FrameHandler& handler);
    /// Throws the failure, unless the cluster is serving.
    void lose(NodeId node, const Failure& failure);
    /// A node that has ended is lost.
    std::vector<ProcessSample> requireRunning(const std::vector<NodeId>& nodes);
    void lookForHangs();
    void warn(SourceRange place, const std::string& message);
    std::string nameOf(NodeId node) const;

    const ShippedProgram& program_;
    ClusterOptions options_;
    Diagnostics& warnings_;
    std::string salt_ = makeSecret();
    runtime::JoinToken token_;
    runtime::Transport transport_;
    runtime::Outboxes& outboxes_ = transport_.outboxes();
    std::vector<NodeId> nodes_;
    std::unique_ptr<Hosts> hosts_;
    /// A node that is restarting is listed as it was before, so that nobody sends to it before it is ready.
    runtime::control::Directory directory_;
    /// The latest of each node, by NodeId.
    std::vector<runtime::Incarnation> incarnations_;
    Restarts restarts_;
    /// The times of the incarnations that have ended.
    std::map<NodeId, ProcessSample> earlier_;
    bool windowOpened_ = false;
    bool windowClosed_ = false;
    std::set<NodeId> killed_;
    std::set<NodeId> paused_;
    bool survivesLosses_ = false;
    std::vector<NodeLoss> losses_;
    /// Those that have yet to answer a ping.
    std::set<NodeId> pinged_;
    Watchdog watchdog_;
    Instant nextLook_ = Instant::max();
    const FrameHandler* handler_ = nullptr;
};

}  // namespace perdix::deploy
