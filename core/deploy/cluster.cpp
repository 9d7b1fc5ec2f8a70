#include "core/deploy/cluster.h"

#include <fmt/format.h>

#include <algorithm>
#include <thread>

#include "core/deploy/child_process.h"
#include "core/deploy/run_errors.h"

namespace perdix {
namespace {

using namespace std::chrono_literals;

Ticket controllersTicket(const Deployment& deployment, const HostSettings& hosts) {
    const NodeId client = deployment.clients().front();
    Ticket ticket{.self = client, .peerCount = deployment.nodes().size(), .controller = client, .secret = makeSecret()};
    if (hosts.launcher != Launcher::Local)
        ticket.controllerContact.host = hosts.address ? *hosts.address : usualOwnAddress();
    return ticket;
}

}  // namespace

Cluster::Cluster(const ShippedProgram& program, ClusterOptions options, Diagnostics& warnings)
    : program_(program),
      options_(std::move(options)),
      warnings_(warnings),
      ticket_(controllersTicket(program.executable().deployment(), options_.launch.hosts)),
      network_(ticket_.self, ticket_.peerCount, ticket_.secret, {}, ticket_.controllerContact.host),
      watchdog_(options_.launch.hangAfter + options_.linkDelay, options_.cpuShare) {
    ticket_.controllerContact = network_.contact();
    startNodes();

    std::vector<Contact> contacts(ticket_.peerCount, ticket_.controllerContact);
    gather([&](NodeId from, const Frame& frame) {
        contacts[from.index] = control::read<control::Listening>(frame).contact;
    });
    setUpNodes(std::move(contacts));
    tellAll(control::Start{});
    network_.flush();
    network_.setDelay(toDuration(options_.linkDelay));
    for (const NodeId id : nodes_) watchdog_.heard(id, {});
    nextLook_ = Clock::now();
}

void Cluster::startNodes() {
    const Deployment& deployment = program_.executable().deployment();
    NodesToStart toStart{options_.launch, ticket_, {}, options_.probed ? 0 : options_.cpuShare, options_.stop};
    for (const NodeId id : deployment.nodes().ids()) {
        if (deployment[id].isClient()) continue;
        nodes_.push_back(id);
        toStart.names[id] = deployment[id].name;
    }
    const bool isLocal = options_.launch.hosts.launcher == Launcher::Local || nodes_.empty();
    hosts_ = isLocal ? startLocally(toStart) : startThroughLauncher(toStart);
    for (const std::string& warning : hosts_->warnings()) warn({}, warning);
}

void Cluster::setUpNodes(std::vector<Contact> contacts) {
    const LaunchSettings& launch = options_.launch;
    tellAll(control::Setup{.program = program_.text(),
                           .keySeed = program_.executable().options().keySeed,
                           .contacts = std::move(contacts),
                           .cpuShare = options_.cpuShare,
                           .writesLogs = launch.writeLogs,
                           .logFolder = launch.logFolder ? absolute(*launch.logFolder).string() : std::string(),
                           .probed = options_.probed,
                           .pulse = watchdog_.pulse(),
                           .linkDelay = options_.linkDelay,
                           .losses = options_.losses});
    gather([this](NodeId /*from*/, const Frame& frame) {
        if (control::read<control::Ready>(frame).logIsInMemory)
            warn({}, "the folder for logs is in memory, so flushing them costs nothing");
    });
}

void Cluster::gather(const FrameHandler& handler) {
    constexpr auto betweenLooks = 100ms;
    std::set<NodeId> missing(nodes_.begin(), nodes_.end());
    Instant nextLook = Clock::now() + betweenLooks;
    for (Duration waited{}; !missing.empty();) {
        exchange(nextLook);
        deliver([&](NodeId from, const Frame& frame) {
            handler(from, frame);
            missing.erase(from);
        });
        if (missing.empty() || Clock::now() < nextLook) continue;
        // A node that dies before it connects leaves no connection to break.
        const std::vector<NodeId> late(missing.begin(), missing.end());
        const std::vector<ProcessReading> readings = requireRunning(late);
        nextLook = Clock::now() + betweenLooks;
        waited += betweenLooks;
        const auto stopped = std::ranges::find(readings, ProcessState::Stopped, &ProcessReading::state);
        if (stopped != readings.end() && waited >= options_.launch.hangAfter) {
            throw RunFailure(nameOf(late[stopped - readings.begin()]) +
                             " hangs: it has not started, and was stopped by a signal or a debugger");
        }
        if (waited >= startingPatience) {
            throw RunFailure(
                fmt::format("{} did not start within {} seconds", nameOf(*missing.begin()), startingPatience.count()));
        }
    }
}

std::vector<ProcessReading> Cluster::requireRunning(const std::vector<NodeId>& nodes) {
    std::vector<ProcessReading> readings = hosts_->order(nodes, NodeOrder::Look);
    const auto ended = std::ranges::find(readings, ProcessState::Ended, &ProcessReading::state);
    if (ended == readings.end()) return readings;
    throw RunFailure(nameOf(nodes[ended - readings.begin()]) + " " + Ending{ended->status}.describe());
}

void Cluster::order(const std::vector<NodeId>& nodes, NodeOrder order) {
    const std::vector<ProcessReading> readings = hosts_->order(nodes, order);
    for (std::size_t index = 0; index < nodes.size(); ++index) {
        const NodeId id = nodes[index];
        if (order == NodeOrder::Resume) {
            paused_.erase(id);
            if (!killed_.contains(id)) watchdog_.heard(id, readings[index].running);
        } else {
            (order == NodeOrder::Kill ? killed_ : paused_).insert(id);
            watchdog_.excuse(id);
        }
    }
}

void Cluster::exchange(Instant deadline) {
    if (options_.stop.stop_requested()) throw RunCancelled();
    network_.flush();
    const Instant now = Clock::now();
    if (now >= nextLook_) {
        nextLook_ = now + toDuration(watchdog_.round());
        lookForHangs();
    }
    network_.wait(std::min(deadline, now + longestWaitOfController));
}

void Cluster::lookForHangs() {
    const std::vector<NodeId> suspects = watchdog_.suspects();
    const std::vector<ProcessReading> readings = requireRunning(suspects);
    for (std::size_t index = 0; index < suspects.size(); ++index) {
        if (const std::optional<std::string> verdict = watchdog_.verdict(suspects[index], readings[index]))
            throw RunFailure(nameOf(suspects[index]) + " " + *verdict);
    }
}

void Cluster::deliver(const FrameHandler& handler) {
    handler_ = &handler;
    network_.deliver(*this);
}

void Cluster::callRoll(const FrameHandler& handler) {
    tellAll(control::RollCall{});
    std::ranges::set_difference(nodes_, killed_, std::inserter(absent_, absent_.end()));
    while (!absent_.empty()) {
        exchange(Instant::max());
        deliver(handler);
    }
}

void Cluster::received(NodeId from, const Frame& frame) {
    if (frame.kind == FrameKind::Alive) {
        const Seconds cpu = control::read<control::Alive>(frame).cpu;
        // It may have been on its way when the order came.
        if (!killed_.contains(from) && !paused_.contains(from)) watchdog_.heard(from, cpu);
        absent_.erase(from);
    } else if (frame.kind == FrameKind::Complaint) {
        const auto complaint = control::read<control::Complaint>(frame);
        const SourceRange place = program_.placeOf(complaint.begin, complaint.end);
        const std::string message = nameOf(from) + " " + complaint.message;
        if (complaint.fatal) throw RunFailure(message, place);
        warn(place, message);
    } else {
        (*handler_)(from, frame);
    }
}

void Cluster::disconnected(NodeId peer) {
    if (killed_.contains(peer)) return;
    // The system closes a dying process's connections a moment before it can be reaped.
    for (const Instant deadline = Clock::now() + 5s; Clock::now() < deadline; std::this_thread::sleep_for(2ms))
        requireRunning({peer});
    throw RunFailure(nameOf(peer) + " closed its connection");
}

void Cluster::abandoned(NodeId peer) {
    warn({}, "the client " + describeAbandoning(program_.executable().deployment()[peer].name));
}

void Cluster::warn(SourceRange place, const std::string& message) {
    if (std::ranges::count(warnings_, message, &Diagnostic::message) > 0) return;
    warnings_.push_back({Severity::Warning, std::move(place), message});
}

std::string Cluster::nameOf(NodeId node) const {
    const std::string host = hostOf(node);
    return "node " + program_.executable().deployment()[node].name + (host.empty() ? "" : " on " + host);
}

}  // namespace perdix
