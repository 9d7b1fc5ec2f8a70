#include "core/deploy/process/node_process.h"

#include <csignal>
#include <cstdlib>

#include "core/deploy/parent_death.h"
#include "core/deploy/private_folder.h"
#include "core/deploy/shipped_program.h"
#include "core/runtime/descriptor.h"
#include "core/runtime/node/node_loop.h"

namespace perdix::deploy {
namespace {

/// Listens to the controller while there is no NodeLoop.
class ControlSession : private runtime::FrameReceiver {
public:
    ControlSession(runtime::Transport& transport, NodeId controller) : transport_(transport), controller_(controller) {}

    /// Unset if the controller has gone.
    std::optional<runtime::control::Setup> awaitSetup(runtime::Incarnation incarnation) {
        transport_.outboxes().tell(controller_, runtime::control::Listening{transport_.contact(), incarnation});
        while (!setup_ && !controllerGone_) turn();
        return setup_;
    }

    /// Stays connected until the run ends, since closing with input unread could discard the report on its way.
    void reportFailure(const runtime::control::ProblemReport& problem) {
        // What the failed tick had to say must not leave, least of all if its log was not written.
        transport_.discardUnflushed();
        transport_.stopAccepting();
        transport_.outboxes().tell(controller_, problem);
        while (!controllerGone_) turn();
    }

private:
    void turn() {
        transport_.flush();
        transport_.wait(Instant::max());
        transport_.deliver(*this);
    }

    void received(NodeId /*from*/, const runtime::Frame& frame) override {
        if (frame.kind == runtime::FrameKind::Setup) setup_ = runtime::control::read<runtime::control::Setup>(frame);
    }

    void disconnected(NodeId peer) override { controllerGone_ = controllerGone_ || peer == controller_; }

    runtime::Transport& transport_;
    NodeId controller_;
    std::optional<runtime::control::Setup> setup_;
    bool controllerGone_ = false;
};

RunKind runKindOf(const runtime::control::Setup& setup) {
    if (setup.isServed) return RunKind::Service;
    return setup.probed ? RunKind::Scenario : RunKind::Benchmark;
}

void runNode(const runtime::JoinToken& token, const runtime::compiled::CompiledProgram* linked) {
    runtime::Transport transport(token);
    ControlSession session(transport, token.controller);
    const std::optional<runtime::control::Setup> setup = session.awaitSetup(token.incarnation);
    if (!setup) return;
    try {
        if (setup->directory.contacts.size() != token.peerCount)
            throw runtime::WireError("its setup is for another run");
        const char* folder = std::getenv(PrivateFolder::variable);
        runtime::NodeLoop(transport, token, *setup,
                          compileShipped(setup->program, setup->keySeed, !setup->watched.empty(), runKindOf(*setup)),
                          folder ? folder : "",
                          linked || setup->module.empty() ? linked : &runtime::compiled::loadModule(setup->module))
            .run();
    } catch (const RuleFailure& failure) {
        const SourceRange place = failure.diagnostic().range;
        session.reportFailure({true, std::string("failed: ") + failure.what(), place.begin, place.end});
    } catch (const std::exception& failure) {
        session.reportFailure({true, runtime::describeFailure(failure)});
    }
}

}  // namespace

Diagnostics serveAsNode(const runtime::compiled::CompiledProgram* linked) {
    // This ends a node even in the middle of a tick. If the parent died earlier still, connecting to it fails.
    signalAtParentDeath(SIGKILL);

    try {
        runNode(runtime::joinTokenIn(runtime::JoinToken::nodeVariable), linked);
        return {};
    } catch (const std::exception& failure) {
        return {{Severity::Error, {}, failure.what()}};
    }
}

}  // namespace perdix::deploy
