#include "core/deploy/process/node_process.h"

#include <sys/prctl.h>

#include <csignal>

#include "core/deploy/shipped_program.h"
#include "core/runtime/descriptor.h"
#include "core/runtime/node/node_loop.h"

namespace perdix {
namespace {

/// Listens to the controller while there is no NodeLoop.
class Lobby : private FrameReceiver {
public:
    Lobby(Network& network, NodeId controller) : network_(network), controller_(controller) {}

    /// Unset if the controller has gone.
    std::optional<control::Setup> awaitSetup() {
        control::write(network_.outbox(controller_).frames(), control::Listening{network_.contact()});
        while (!setup_ && !controllerGone_) turn();
        return setup_;
    }

    /// Stays connected until the run ends, since closing with input unread could discard the complaint on its way.
    void complain(const control::Complaint& complaint) {
        // What the failed tick had to say must not leave, least of all if its log was not written.
        network_.discardUnflushed();
        network_.stopAdmitting();
        control::write(network_.outbox(controller_).frames(), complaint);
        while (!controllerGone_) turn();
    }

private:
    void turn() {
        network_.flush();
        network_.wait(Instant::max());
        network_.deliver(*this);
    }

    void received(NodeId /*from*/, const Frame& frame) override {
        if (frame.kind == FrameKind::Setup) setup_ = control::read<control::Setup>(frame);
    }

    void disconnected(NodeId peer) override { controllerGone_ = controllerGone_ || peer == controller_; }

    Network& network_;
    NodeId controller_;
    std::optional<control::Setup> setup_;
    bool controllerGone_ = false;
};

void serve(const Ticket& ticket) {
    Network network(ticket);
    Lobby lobby(network, ticket.controller);
    const std::optional<control::Setup> setup = lobby.awaitSetup();
    if (!setup) return;
    try {
        if (setup->contacts.size() != ticket.peerCount) throw WireError("its setup is for another run");
        for (std::size_t peer = 0; peer < ticket.peerCount; ++peer)
            network.setContact(NodeId(peer), setup->contacts[peer]);
        NodeLoop(network, ticket, *setup, compileShipped(setup->program, setup->keySeed)).run();
    } catch (const RuleFailure& failure) {
        const SourceRange place = failure.diagnostic().range;
        lobby.complain({true, std::string("failed: ") + failure.what(), place.begin, place.end});
    } catch (const std::exception& failure) {
        lobby.complain({true, describeFailure(failure)});
    }
}

}  // namespace

Diagnostics serveAsNode() {
    // This ends a node even in the middle of a tick. If the parent died earlier still, connecting to it fails.
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    // A write past the limit on file size is then an error that can be reported.
    std::signal(SIGXFSZ, SIG_IGN);

    try {
        serve(ticketIn(Ticket::nodeVariable));
        return {};
    } catch (const std::exception& failure) {
        return {{Severity::Error, {}, failure.what()}};
    }
}

}  // namespace perdix
