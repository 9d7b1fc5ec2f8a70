#include "core/cluster/launch/cluster.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/cluster/launch/log_folder.h"
#include "core/cluster/launch/run_errors.h"
#include "core/cluster/node/fact_log.h"

namespace perdix {
namespace {

using namespace std::chrono_literals;

/// How soon a request to stop is noticed.
constexpr Duration longestWait = 20ms;
constexpr auto startingPatience = 60s;

Ticket controllersTicket(const Deployment& deployment) {
    const NodeId client = deployment.clients().front();
    return {.self = client, .peerCount = deployment.nodes().size(), .controller = client, .secret = makeSecret()};
}

}  // namespace

Cluster::Cluster(const ShippedProgram& program, ClusterOptions options, Diagnostics& warnings)
    : program_(program),
      options_(std::move(options)),
      warnings_(warnings),
      ticket_(controllersTicket(program.executable().deployment())),
      network_(ticket_.self, ticket_.peerCount, ticket_.secret) {
    ticket_.controllerPort = network_.port();
    spawnNodes();

    std::vector<Port> ports(ticket_.peerCount, ticket_.controllerPort);
    gather([&](NodeId from, const Frame& frame) { ports[from.index] = control::read<control::Listening>(frame).port; });
    setUpNodes(std::move(ports));
    tellAll(control::Start{});
    network_.flush();
}

Cluster::~Cluster() {
    for (const auto& [id, process] : processes_) process.kill();
}

void Cluster::spawnNodes() {
    const Deployment& deployment = program_.executable().deployment();
    for (const NodeId id : deployment.nodes().ids()) {
        if (deployment[id].isClient()) continue;
        if (options_.stop.stop_requested()) throw RunCancelled();
        Ticket ticket = ticket_;
        ticket.self = id;
        // The name is only there for people who list processes.
        processes_.try_emplace(id, Invocation{options_.launch.perdixBinary,
                                              {"node", deployment[id].name},
                                              {fmt::format("{}={}", Ticket::variable, toString(ticket))}});
    }
}

void Cluster::setUpNodes(std::vector<Port> ports) {
    const Executable& executable = program_.executable();
    std::optional<LogFolder> logFolder;
    if (options_.launch.writeLogs && std::ranges::any_of(executable.program().syntax.components, hasLog)) {
        logFolder.emplace(options_.launch.logFolder);
        if (logFolder->isInMemory()) warn({}, "the folder for logs is in memory, so flushing them costs nothing");
    }
    const control::Setup setup{.program = program_.text(),
                               .keySeed = executable.options().keySeed,
                               .ports = std::move(ports),
                               .cpuShare = options_.cpuShare,
                               .logFolder = logFolder ? logFolder->path().string() : std::string(),
                               .probed = options_.probed};
    tellAll(setup);
    gather([](NodeId /*from*/, const Frame& frame) { control::read<control::Ready>(frame); });
}

void Cluster::gather(const FrameHandler& handler) {
    std::set<NodeId> missing;
    for (const auto& [id, process] : processes_) missing.insert(id);
    const Instant deadline = Clock::now() + startingPatience;
    while (!missing.empty()) {
        if (Clock::now() >= deadline) {
            throw RunFailure(
                fmt::format("{} did not start within {} seconds", nameOf(*missing.begin()), startingPatience.count()));
        }
        exchange(deadline);
        deliver([&](NodeId from, const Frame& frame) {
            handler(from, frame);
            missing.erase(from);
        });
        // A node that dies before it connects leaves no connection to break.
        for (const NodeId id : missing) {
            if (const std::optional<Ending> ending = processes_.at(id).waitFor(0s)) reportEnding(id, *ending);
        }
    }
}

void Cluster::kill(NodeId node) {
    killed_.insert(node);
    processes_.at(node).kill();
}

void Cluster::exchange(Instant deadline) {
    if (options_.stop.stop_requested()) throw RunCancelled();
    network_.flush();
    network_.wait(std::min(deadline, Clock::now() + longestWait));
}

void Cluster::deliver(const FrameHandler& handler) {
    handler_ = &handler;
    network_.deliver(*this);
}

void Cluster::received(NodeId from, const Frame& frame) {
    if (frame.kind != FrameKind::Complaint) return (*handler_)(from, frame);
    const auto complaint = control::read<control::Complaint>(frame);
    const SourceRange place = program_.placeOf(complaint.begin, complaint.end);
    const std::string message = nameOf(from) + " " + complaint.message;
    if (complaint.fatal) throw RunFailure(message, place);
    warn(place, message);
}

void Cluster::disconnected(NodeId peer) {
    if (killed_.contains(peer)) return;
    // The system closes a dying process's connections a moment before it can be reaped.
    if (const std::optional<Ending> ending = processes_.at(peer).waitFor(5s)) reportEnding(peer, *ending);
    throw RunFailure(nameOf(peer) + " closed its connection");
}

void Cluster::abandoned(NodeId peer) {
    warn({}, "the client " + describeAbandoning(program_.executable().deployment()[peer].name));
}

void Cluster::warn(SourceRange place, const std::string& message) {
    if (std::ranges::count(warnings_, message, &Diagnostic::message) > 0) return;
    warnings_.push_back({Severity::Warning, std::move(place), message});
}

void Cluster::reportEnding(NodeId node, const Ending& ending) const {
    throw RunFailure(nameOf(node) + " " + ending.describe());
}

std::string Cluster::nameOf(NodeId node) const {
    return "node " + program_.executable().deployment()[node].name;
}

}  // namespace perdix
