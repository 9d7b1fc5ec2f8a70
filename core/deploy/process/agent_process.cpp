#include "core/deploy/process/agent_process.h"

#include <fmt/format.h>
#include <sys/utsname.h>

#include <cstdlib>
#include <fstream>
#include <sstream>

#include "core/deploy/agent_protocol.h"
#include "core/deploy/host_cores.h"
#include "core/deploy/supervised_node.h"
#include "core/language/failure.h"
#include "core/runtime/net/transport.h"

namespace perdix::deploy {
namespace {

std::string hostName() {
    utsname system{};
    uname(&system);
    return system.nodename;
}

Registration registration() {
    Registration here{hostName(), hostName(), coresOf(allowedThreads())};
    std::ifstream("/proc/sys/kernel/random/boot_id") >> here.machine;
    return here;
}

runtime::JoinToken agentsToken(Launcher launcher) {
    runtime::JoinToken token = runtime::joinTokenIn(runtime::JoinToken::agentVariable);
    const char* variable = infoOf(launcher).rankVariable;
    const char* text = variable ? std::getenv(variable) : nullptr;
    std::size_t rank = 0;
    if (!text || !(std::istringstream(text) >> rank) || rank >= token.peerCount - 1)
        throw Failure(fmt::format("{} gave this process no rank of the run", infoOf(launcher).title));
    token.self = NodeId(rank + 1);
    return token;
}

class Agent : private runtime::FrameReceiver {
public:
    Agent(runtime::JoinToken token, std::filesystem::path binary)
        : token_(std::move(token)), binary_(std::move(binary)), transport_(token_) {}

    void serve() {
        transport_.stopAccepting();
        tell(registration());
        while (!controllerGone_) {
            transport_.flush();
            transport_.wait(Instant::max());
            transport_.deliver(*this);
        }
        if (!node_) throw Failure("no run answers at " + toString(token_.controllerContact));
    }

private:
    void received(NodeId /*from*/, const runtime::Frame& frame) override {
        if (node_) return tell(ActionReply{node_->apply(runtime::control::read<ActionRequest>(frame).action)});
        const auto assignment = runtime::control::read<Assignment>(frame);
        runtime::JoinToken ofNode = runtime::joinTokenIn(runtime::JoinToken::nodeVariable);
        ofNode.self = NodeId(assignment.node);
        node_.emplace(binary_, assignment.name, ofNode, defaultLimits(), assignment.needsFolder);
    }

    void disconnected(NodeId /*peer*/) override { controllerGone_ = true; }

    template <class Message>
    void tell(const Message& message) {
        transport_.outboxes().tell(token_.controller, message);
    }

    runtime::JoinToken token_;
    std::filesystem::path binary_;
    runtime::Transport transport_;
    std::optional<SupervisedNode> node_;
    bool controllerGone_ = false;
};

}  // namespace

Diagnostics serveAsAgent(Launcher launcher, const std::filesystem::path& perdixBinary) {
    try {
        Agent(agentsToken(launcher), perdixBinary).serve();
        return {};
    } catch (const std::exception& failure) {
        return {{Severity::Error, {}, fmt::format("perdix on {} {}", hostName(), runtime::describeFailure(failure))}};
    }
}

}  // namespace perdix::deploy
