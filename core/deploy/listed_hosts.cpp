// The controller's side of agent_protocol.h, for agents that something else starts. They may come and go at any time.
#include "core/deploy/agent_protocol.h"
#include "core/deploy/hosts.h"
#include "core/runtime/net/transport.h"

namespace perdix::deploy {
namespace {

/// The clients wait meanwhile.
constexpr Duration longestWaitForAgent = std::chrono::seconds(2);

/// In the agents' network, each has the id of its node.
class JoiningHosts : public Hosts, private runtime::FrameReceiver {
public:
    JoiningHosts(const NodesToStart& nodes, const ListedHosts& listed, const StartOrder& order)
        : transport_(nodes.token.self, nodes.token.peerCount, listed.secretWith({}), {}, listed.contactForAgents()) {
        for (const auto& [id, endpoint] : listed.nodes) agents_[id] = {endpoint.host, order};
    }

    std::vector<ProcessSample> apply(const std::vector<NodeId>& nodes, ProcessAction action) override {
        turn(Clock::now());
        const bool ends = action == ProcessAction::Kill || action == ProcessAction::Restart;
        for (const NodeId id : nodes) {
            Agent& agent = agents_.at(id);
            agent.sample.reset();
            if (agent.stage == Stage::Started)
                transport_.outboxes().tell(id, ActionRequest{ends ? ProcessAction::Kill : action});
            if (agent.stage == Stage::Due && ends) agent.stage = Stage::Lost;
        }
        const Instant deadline = Clock::now() + longestWaitForAgent;
        std::vector<ProcessSample> samples;
        samples.reserve(nodes.size());
        for (const NodeId id : nodes) samples.push_back(awaitSample(agents_.at(id), deadline));
        if (action != ProcessAction::Restart) return samples;
        for (const NodeId id : nodes) {
            Agent& agent = agents_.at(id);
            agent.order.incarnation = runtime::successorOf(agent.order.incarnation);
            agent.order.recovers = true;
            agent.stage = Stage::Due;
        }
        turn(Clock::now());
        return samples;
    }

    std::string hostOf(NodeId node) const override { return agents_.at(node).host; }
    std::vector<std::string> warnings() const override { return {}; }

private:
    /// Of the node's latest incarnation. One that is due starts as soon as its agent is there.
    enum class Stage : std::uint8_t { Due, Started, Lost };

    struct Agent {
        std::string host;
        StartOrder order;
        Stage stage = Stage::Due;
        bool isThere = false;
        std::optional<ProcessSample> sample{};

        void leave() {
            isThere = false;
            if (stage == Stage::Started) stage = Stage::Lost;
        }
    };

    void received(NodeId from, const runtime::Frame& frame) override {
        Agent& agent = agents_.at(from);
        if (frame.kind == runtime::FrameKind::Registration) {
            // It may take the place of one whose end went unnoticed.
            agent.leave();
        } else {
            agent.sample = runtime::control::read<ActionReply>(frame).sample;
        }
        agent.isThere = true;
    }

    void disconnected(NodeId peer) override { agents_.at(peer).leave(); }

    void turn(Instant deadline) {
        transport_.flush();
        transport_.wait(deadline);
        transport_.deliver(*this);
        for (auto& [id, agent] : agents_) {
            if (!agent.isThere || agent.stage != Stage::Due) continue;
            transport_.outboxes().tell(id, agent.order);
            agent.stage = Stage::Started;
            agent.sample = ProcessSample{};
        }
        transport_.flush();
    }

    ProcessSample awaitSample(Agent& agent, Instant deadline) {
        while (agent.stage == Stage::Started && !agent.sample) {
            turn(deadline);
            if (!agent.sample && Clock::now() >= deadline) agent.leave();
        }
        if (agent.stage == Stage::Started) return *agent.sample;
        return {agent.stage == Stage::Due ? ProcessState::Asleep : ProcessState::OutOfReach};
    }

    runtime::Transport transport_;
    std::map<NodeId, Agent> agents_;
};

}  // namespace

std::unique_ptr<Hosts> awaitListedHosts(const NodesToStart& nodes, const ListedHosts& listed, const std::string& salt,
                                        bool recovers) {
    return std::make_unique<JoiningHosts>(nodes, listed, StartOrder{.salt = salt, .recovers = recovers});
}

}  // namespace perdix::deploy
