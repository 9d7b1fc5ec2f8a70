#pragma once

#include <functional>
#include <map>
#include <set>
#include <stop_token>

#include "core/cluster/launch/child_process.h"
#include "core/cluster/launch/shipped_program.h"
#include "core/cluster/net/network.h"
#include "core/cluster/settings.h"

namespace perdix {

struct ClusterOptions {
    LaunchSettings launch;
    double cpuShare = 1;
    /// Whether nodes will be probed for quiescence.
    bool probed = false;
    std::stop_token stop;
};

/// One process for each node of a program, and the client's connection to each. Every call throws RunCancelled once a
/// stop is requested, and RunFailure once a node has failed, or died other than by `kill`.
///
/// The system kills the nodes when the *thread* that started them ends, so keep a Cluster on that thread's stack.
class Cluster : private FrameReceiver {
public:
    using FrameHandler = std::function<void(NodeId from, const Frame&)>;

    /// Returns when every node is running. Their warnings are added to `warnings`, each once.
    Cluster(const ShippedProgram& program, ClusterOptions options, Diagnostics& warnings);
    Cluster(const Cluster&) = delete;
    Cluster& operator=(const Cluster&) = delete;
    ~Cluster() override;

    const std::map<NodeId, ChildProcess>& processes() const { return processes_; }
    double cpuShare() const { return options_.cpuShare; }
    WireOutbox& outbox(NodeId to) { return network_.outbox(to); }
    template <class Message>
    void tellAll(const Message& message) {
        for (const auto& [id, process] : processes_) control::write(outbox(id).frames(), message);
    }
    /// Ends a node as a crash would. The run goes on, and what is sent to the node is dropped.
    void kill(NodeId node);
    std::size_t livingNodes() const { return processes_.size() - killed_.size(); }
    /// Sends what is in the outboxes, and waits for frames. It may return early.
    void exchange(Instant deadline);
    /// Hands over the frames that have come, complaints aside.
    void deliver(const FrameHandler& handler);

private:
    void received(NodeId from, const Frame& frame) override;
    void disconnected(NodeId peer) override;
    void abandoned(NodeId peer) override;

    void spawnNodes();
    void setUpNodes(std::vector<Port> ports);
    /// Waits for one frame from every node.
    void gather(const FrameHandler& handler);
    void warn(SourceRange place, const std::string& message);
    [[noreturn]] void reportEnding(NodeId node, const Ending& ending) const;
    std::string nameOf(NodeId node) const;

    const ShippedProgram& program_;
    ClusterOptions options_;
    Diagnostics& warnings_;
    Ticket ticket_;
    Network network_;
    std::map<NodeId, ChildProcess> processes_;
    std::set<NodeId> killed_;
    const FrameHandler* handler_ = nullptr;
};

}  // namespace perdix
