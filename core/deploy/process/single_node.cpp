#include "core/deploy/process/single_node.h"

#include <fmt/format.h>

#include <thread>

#include "core/deploy/agent_protocol.h"
#include "core/deploy/supervised_node.h"
#include "core/language/failure.h"
#include "core/runtime/log/write_ahead_log.h"
#include "core/runtime/net/transport.h"

namespace perdix::deploy {
namespace {

constexpr Duration longestWaitOfAgent = std::chrono::milliseconds(100);

/// The gateway takes each incarnation of an agent once, and none that is earlier than one that it has met.
runtime::Incarnation incarnationByClock() {
    const auto seconds = floor<std::chrono::seconds>(std::chrono::system_clock::now().time_since_epoch());
    return runtime::Incarnation{static_cast<std::uint32_t>(seconds.count())};
}

class SingleNode final : private runtime::FrameReceiver {
public:
    SingleNode(const SingleNodeSettings& settings, const Deployment& deployment,
               const std::function<void(const Diagnostic&)>& onNote)
        : settings_(settings),
          name_(deployment[settings.node].name),
          onNote_(onNote),
          token_{.self = settings.node,
                 .peerCount = deployment.nodes().size(),
                 .controller = deployment.clients().front()} {}

    /// Returns when the gateway is gone, or was not there.
    void attend(const std::stop_token& stop) {
        if (!connect()) return;
        while (transport_ && !isAlone_ && !stop.stop_requested()) {
            transport_->flush();
            transport_->wait(Clock::now() + longestWaitOfAgent);
            transport_->deliver(*this);
        }
        if (!stop.stop_requested()) {
            note(node_ ? "the gateway has gone away"
                       : fmt::format("no gateway with this secret answers at {}", toString(settings_.hosts.gateway)));
        }
        node_.reset();
    }

private:
    /// The gateway's host may not be up yet, or may not have a name yet.
    bool connect() {
        try {
            runtime::JoinToken token = token_;
            token.controllerContact = settings_.hosts.contactForAgents();
            token.secret = settings_.hosts.secretWith({});
            token.incarnation = incarnationByClock();
            transport_.emplace(token);
            transport_->stopAccepting();
            transport_->outboxes().tell(token.controller, Registration{});
            transport_->flush();
            isAlone_ = false;
            return true;
        } catch (const std::runtime_error& error) {
            note(error.what());
            return false;
        }
    }

    void received(NodeId /*from*/, const runtime::Frame& frame) override {
        if (frame.kind == StartOrder::kind || !node_) return start(runtime::control::read<StartOrder>(frame));
        transport_->outboxes().tell(token_.controller,
                                    ActionReply{node_->apply(runtime::control::read<ActionRequest>(frame).action)});
    }

    void disconnected(NodeId /*peer*/) override { isAlone_ = true; }

    void start(const StartOrder& order) {
        const std::filesystem::path log = settings_.dataFolder / (name_ + std::string(runtime::WriteAheadLog::ending));
        if (!order.recovers && exists(log)) {
            throw Failure(
                fmt::format("the gateway's data folder is new, but {} is from an earlier one. Give the gateway its "
                            "old folder, or give this node a new one",
                            log.string()));
        }
        runtime::JoinToken token = token_;
        token.controllerContact = settings_.hosts.contactForNodes();
        token.secret = settings_.hosts.secretWith(order.salt);
        token.incarnation = order.incarnation;
        token.ownContact = contactOf(settings_.hosts.nodes.at(settings_.node));
        node_.reset();
        node_.emplace(settings_.binary, name_, token, defaultLimits(), absolute(settings_.dataFolder));
        lastNote_.clear();
        onNote_({Severity::Note, {}, fmt::format("node {} starts at {}", name_, toString(*token.ownContact))});
    }

    void note(const std::string& obstacle) {
        if (std::exchange(lastNote_, obstacle) != obstacle)
            onNote_({Severity::Note, {}, obstacle + "; trying again each second"});
    }

    const SingleNodeSettings& settings_;
    std::string name_;
    const std::function<void(const Diagnostic&)>& onNote_;
    runtime::JoinToken token_;
    std::optional<runtime::Transport> transport_;
    std::optional<SupervisedNode> node_;
    bool isAlone_ = false;
    std::string lastNote_;
};

}  // namespace

void serveSingleNode(const SingleNodeSettings& settings, const Deployment& deployment,
                     const std::function<void(const Diagnostic&)>& onNote, const std::stop_token& stop) {
    if (std::error_code error; create_directories(settings.dataFolder, error), error)
        throw Failure(fmt::format("the folder {} cannot be made: {}", settings.dataFolder.string(), error.message()));
    SingleNode agent(settings, deployment, onNote);
    while (!stop.stop_requested()) {
        const runtime::Incarnation incarnation = incarnationByClock();
        agent.attend(stop);
        while (!stop.stop_requested() && incarnationByClock() <= incarnation)
            std::this_thread::sleep_for(longestWaitOfAgent);
    }
}

}  // namespace perdix::deploy
