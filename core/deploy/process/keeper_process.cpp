#include "core/deploy/process/keeper_process.h"

#include <fmt/format.h>
#include <sys/utsname.h>

#include <cstdlib>
#include <fstream>
#include <sstream>

#include "core/deploy/host_usage.h"
#include "core/deploy/keeping.h"
#include "core/deploy/kept_node.h"
#include "core/runtime/net/network.h"

namespace perdix {
namespace {

std::string hostName() {
    utsname system{};
    uname(&system);
    return system.nodename;
}

control::Arrival arrival() {
    control::Arrival here{hostName(), hostName(), allowedCores()};
    std::ifstream("/proc/sys/kernel/random/boot_id") >> here.machine;
    return here;
}

Ticket keepersTicket(Launcher launcher) {
    Ticket ticket = ticketIn(Ticket::keeperVariable);
    const char* variable = infoOf(launcher).rankVariable;
    const char* text = variable ? std::getenv(variable) : nullptr;
    std::size_t rank = 0;
    if (!text || !(std::istringstream(text) >> rank) || rank >= ticket.peerCount - 1)
        throw std::runtime_error(fmt::format("{} gave this process no rank of the run", infoOf(launcher).title));
    ticket.self = NodeId(rank + 1);
    return ticket;
}

class Keeper : private FrameReceiver {
public:
    Keeper(Ticket ticket, std::filesystem::path binary)
        : ticket_(std::move(ticket)), binary_(std::move(binary)), network_(ticket_) {}

    void serve() {
        network_.stopAdmitting();
        tell(arrival());
        while (!controllerGone_) {
            network_.flush();
            network_.wait(Instant::max());
            network_.deliver(*this);
        }
        if (!node_) throw std::runtime_error("no run answers at " + toString(ticket_.controllerContact));
    }

private:
    void received(NodeId /*from*/, const Frame& frame) override {
        if (node_) return tell(control::Reading{node_->obey(control::read<control::Order>(frame).order)});
        const auto assignment = control::read<control::Assignment>(frame);
        Ticket ofNode = ticketIn(Ticket::nodeVariable);
        ofNode.self = NodeId(assignment.node);
        node_.emplace(binary_, assignment.name, ofNode);
    }

    void disconnected(NodeId /*peer*/) override { controllerGone_ = true; }

    template <class Message>
    void tell(const Message& message) {
        control::write(network_.outbox(ticket_.controller).frames(), message);
    }

    Ticket ticket_;
    std::filesystem::path binary_;
    Network network_;
    std::optional<KeptNode> node_;
    bool controllerGone_ = false;
};

}  // namespace

Diagnostics serveAsKeeper(Launcher launcher, const std::filesystem::path& perdixBinary) {
    try {
        Keeper(keepersTicket(launcher), perdixBinary).serve();
        return {};
    } catch (const std::exception& failure) {
        return {{Severity::Error, {}, fmt::format("perdix on {} {}", hostName(), describeFailure(failure))}};
    }
}

}  // namespace perdix
