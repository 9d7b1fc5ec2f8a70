// The controller's side of agent_protocol.h.
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/deploy/agent_protocol.h"
#include "core/deploy/launcher_process.h"
#include "core/deploy/run_errors.h"
#include "core/deploy/shipped_program.h"
#include "core/runtime/net/transport.h"

namespace perdix::deploy {
namespace {

/// In the agents' network the controller is peer 0, and the agent of rank r is peer r + 1.
class LaunchedHosts : public Hosts, private runtime::FrameReceiver {
public:
    explicit LaunchedHosts(const NodesToStart& nodes)
        : program_(infoOf(nodes.launch.hosts.launcher).program),
          timeout_(nodes.launch.hangAfter),
          neededShare_(nodes.neededShare),
          stop_(nodes.stop),
          token_{.peerCount = nodes.names.size() + 1, .secret = makeSecret()},
          transport_(token_.self, token_.peerCount, token_.secret, {}, {nodes.token.controllerContact.host}) {
        token_.controllerContact = transport_.contact();
        for (const auto& [id, name] : nodes.names) {
            agentOf_[id] = NodeId(agents_.size() + 1);
            agents_[agentOf_[id]] = {{id.index, name, nodes.needFolders}};
        }
        launcher_.emplace(nodes, token_);
        awaitAgents();
        launcher_->expectOrderlyEnd();
        for (const auto& [peer, agent] : agents_) transport_.outboxes().tell(peer, agent.assignment);
        transport_.flush();
    }

    std::vector<ProcessSample> apply(const std::vector<NodeId>& nodes, ProcessAction action) override {
        for (const NodeId id : nodes) {
            agents_.at(agentOf_.at(id)).sample.reset();
            transport_.outboxes().tell(agentOf_.at(id), ActionRequest{action});
        }
        std::vector<ProcessSample> samples;
        samples.reserve(nodes.size());
        for (const NodeId id : nodes) samples.push_back(awaitSample(agents_.at(agentOf_.at(id))));
        return samples;
    }

    std::string hostOf(NodeId node) const override { return agents_.at(agentOf_.at(node)).registration->host; }

    // A host file can promise slots that are not there, and hosts can be containers on one machine.
    std::vector<std::string> warnings() const override {
        struct Machine {
            std::string firstHost;
            int nodes = 0;
            std::set<std::uint32_t> cores;
        };
        std::map<std::string, Machine> machines;
        for (const auto& [peer, agent] : agents_) {
            Machine& machine =
                machines.try_emplace(agent.registration->machine, agent.registration->host).first->second;
            ++machine.nodes;
            machine.cores.insert(agent.registration->cores.begin(), agent.registration->cores.end());
        }
        std::vector<std::string> crowded;
        for (const auto& [id, machine] : machines) {
            if (machine.nodes * neededShare_ <= static_cast<double>(machine.cores.size())) continue;
            crowded.push_back(
                fmt::format("{} share {} on the machine of {}, so they may hold each other back; use more hosts, or "
                            "a {}CPU share",
                            counted(machine.nodes, "node"), counted(machine.cores.size(), "core"), machine.firstHost,
                            neededShare_ < 1 ? "lower " : ""));
        }
        return crowded;
    }

private:
    struct Agent {
        Assignment assignment;
        std::optional<Registration> registration;
        std::optional<ProcessSample> sample;
        bool gone = false;
    };

    void received(NodeId from, const runtime::Frame& frame) override {
        Agent& agent = agents_.at(from);
        if (agent.registration) {
            agent.sample = runtime::control::read<ActionReply>(frame).sample;
        } else {
            agent.registration = runtime::control::read<Registration>(frame);
            ++registered_;
        }
    }

    void disconnected(NodeId peer) override { agents_.at(peer).gone = true; }

    /// Returns how long it waited, without any time for which this process was itself stopped.
    Duration turn() {
        if (stop_.stop_requested()) throw RunCancelled();
        const Instant start = Clock::now();
        transport_.flush();
        transport_.wait(start + longestWaitOfController);
        transport_.deliver(*this);
        return std::min<Duration>(Clock::now() - start, 2 * longestWaitOfController);
    }

    void awaitAgents() {
        for (Duration waited{}; registered_ < agents_.size(); waited += turn()) {
            const std::optional<WaitStatus> ending = launcher_->waitFor({});
            if (!ending && waited < startTimeout) continue;
            const bool mayLackCores = registered_ == 0 && neededShare_ >= 1;
            throw Failure(fmt::format(
                "{} {} when {} of {} had reported to {}{}{}", program_,
                ending ? ending->describe() : fmt::format("was given up after {} seconds", startTimeout.count()),
                registered_, counted(agents_.size(), "node"), toString(token_.controllerContact.host),
                mayLackCores ? " (without a CPU share, it is asked for a core for each)" : "",
                launcher_->quoteOutput()));
        }
    }

    ProcessSample awaitSample(const Agent& agent) {
        for (Duration waited{}; !agent.sample; waited += turn()) {
            if (!agent.gone && waited < timeout_) continue;
            // What the launcher has to say about it comes a moment later.
            if (agent.gone) launcher_->waitFor(std::chrono::seconds(1));
            const std::string cause = agent.gone
                                          ? "its job was ended, or its host went down"
                                          : fmt::format("its host has not answered for {:g} s", timeout_.count());
            throw Failure(fmt::format("node {} on {} is lost: {}{}", agent.assignment.name, agent.registration->host,
                                      cause, launcher_->quoteOutput()));
        }
        return *agent.sample;
    }

    std::string program_;
    Seconds timeout_;
    double neededShare_;
    std::stop_token stop_;
    runtime::JoinToken token_;
    /// It outlives the transport, whose closing tells the agents to end.
    std::optional<LauncherProcess> launcher_;
    runtime::Transport transport_;
    /// By their ids as peers.
    std::map<NodeId, Agent> agents_;
    std::map<NodeId, NodeId> agentOf_;
    std::size_t registered_ = 0;
};

}  // namespace

std::unique_ptr<Hosts> startThroughLauncher(const NodesToStart& nodes) {
    return std::make_unique<LaunchedHosts>(nodes);
}

}  // namespace perdix::deploy
