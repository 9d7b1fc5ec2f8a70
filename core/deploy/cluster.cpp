#include "core/deploy/cluster.h"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>
#include <thread>

#include "core/deploy/child_process.h"
#include "core/deploy/run_errors.h"

namespace perdix::deploy {
namespace {

using namespace std::chrono_literals;

runtime::JoinToken controllersToken(const Deployment& deployment, const ClusterOptions& options,
                                    const std::string& salt) {
    const HostSettings& hosts = options.launch.hosts;
    const NodeId client = deployment.clients().front();
    runtime::JoinToken token{
        .self = client, .peerCount = deployment.nodes().size(), .controller = client, .secret = salt};
    if (options.listed) {
        token.controllerContact = options.listed->contactForNodes();
        token.secret = options.listed->secretWith(salt);
    } else if (hosts.launcher != Launcher::Local) {
        token.controllerContact.host = hosts.address ? *hosts.address : usualOwnAddress();
    }
    return token;
}

}  // namespace

Cluster::Cluster(const ShippedProgram& program, ClusterOptions options, Diagnostics& warnings)
    : program_(program),
      options_(std::move(options)),
      warnings_(warnings),
      token_(controllersToken(program.executable().deployment(), options_, salt_)),
      transport_(token_.self, token_.peerCount, token_.secret, {}, token_.controllerContact),
      incarnations_(token_.peerCount),
      watchdog_(options_.launch.hangAfter + options_.linkDelay, options_.cpuShare) {
    token_.controllerContact = transport_.contact();
    startNodes();

    directory_ = {std::vector(token_.peerCount, token_.controllerContact), incarnations_};
    gather([&](NodeId from, const runtime::Frame& frame) {
        directory_.contacts[from.index] = runtime::control::read<runtime::control::Listening>(frame).contact;
    });
    tellAll(setupWith(directory_));
    gather([this](NodeId /*from*/, const runtime::Frame& frame) {
        if (runtime::control::read<runtime::control::Ready>(frame).logIsInMemory)
            warn({}, options_.dataFolder
                         ? "the data folder is in memory, so it will not outlast the machine's next start"
                         : "the folder for logs is in memory, so flushing them costs nothing");
    });
    tellAll(runtime::control::Start{});
    transport_.flush();
    transport_.setDelay(toDuration(options_.linkDelay));
    for (const NodeId id : nodes_) watchdog_.heard(id, {});
    nextLook_ = Clock::now();
    survivesLosses_ = options_.isServed;
}

void Cluster::startNodes() {
    const Deployment& deployment = program_.executable().deployment();
    const bool isMeasured = !options_.probed && !options_.isServed;
    NodesToStart toStart{options_.launch, token_, {}, isMeasured ? options_.cpuShare : 0, options_.stop};
    for (const NodeId id : deployment.nodes().ids()) {
        if (deployment[id].isClient()) continue;
        nodes_.push_back(id);
        toStart.names[id] = deployment[id].name;
    }
    const bool isLocal = options_.launch.hosts.launcher == Launcher::Local || nodes_.empty();
    toStart.limits = program_.executable().program().limits;
    toStart.needFolders =
        options_.hasRestarts && options_.launch.writeLogs && !options_.launch.logFolder && !options_.dataFolder;
    hosts_ = options_.listed ? awaitListedHosts(toStart, *options_.listed, salt_, options_.recovers)
             : isLocal       ? startLocally(toStart)
                             : startThroughLauncher(toStart);
    for (const std::string& warning : hosts_->warnings()) warn({}, warning);
}

runtime::control::Setup Cluster::setupWith(runtime::control::Directory directory) const {
    const LaunchSettings& launch = options_.launch;
    return {.program = program_.text(),
            .keySeed = program_.executable().options().keySeed,
            .directory = std::move(directory),
            .cpuShare = options_.cpuShare,
            .writesLogs = launch.writeLogs,
            .logFolder = launch.logFolder ? absolute(*launch.logFolder).string() : std::string(),
            .probed = options_.probed,
            .heartbeatInterval = watchdog_.heartbeatInterval(),
            .linkDelay = options_.linkDelay,
            .losses = options_.losses,
            .watched = options_.watched,
            .hasRestarts = options_.hasRestarts,
            .isServed = options_.isServed,
            .dataFolder = options_.listed ? std::string() : options_.dataFolder.value_or("").string(),
            .recovers = options_.recovers,
            .module = options_.module.string()};
}

void Cluster::gather(const FrameHandler& handler) {
    constexpr auto betweenLooks = 100ms;
    std::set<NodeId> missing(nodes_.begin(), nodes_.end());
    Instant nextLook = Clock::now() + betweenLooks;
    for (Duration waited{}; !missing.empty();) {
        exchange(nextLook);
        deliver([&](NodeId from, const runtime::Frame& frame) {
            handler(from, frame);
            missing.erase(from);
        });
        if (missing.empty() || Clock::now() < nextLook) continue;
        // A node that dies before it connects leaves no connection to break.
        const std::vector<NodeId> late(missing.begin(), missing.end());
        const std::vector<ProcessSample> samples = requireRunning(late);
        nextLook = Clock::now() + betweenLooks;
        waited += betweenLooks;
        const auto stopped = std::ranges::find(samples, ProcessState::Stopped, &ProcessSample::state);
        if (stopped != samples.end() && waited >= options_.launch.hangAfter) {
            throw Failure(nameOf(late[stopped - samples.begin()]) +
                          " hangs: it has not started, and was stopped by a signal or a debugger");
        }
        if (waited >= startTimeout) {
            throw Failure(
                fmt::format("{} did not start within {} seconds", nameOf(*missing.begin()), startTimeout.count()));
        }
    }
}

void Cluster::lose(NodeId node, const Failure& failure) {
    if (!survivesLosses_) throw Failure(failure);
    if (killed_.contains(node)) return;
    apply({node}, ProcessAction::Kill);
    losses_.push_back({node, failure.diagnostic()});
}

std::vector<ProcessSample> Cluster::requireRunning(const std::vector<NodeId>& nodes) {
    std::vector<ProcessSample> samples = inspect(nodes);
    for (std::size_t index = 0; index < nodes.size(); ++index) {
        if (samples[index].state == ProcessState::Ended)
            lose(nodes[index], Failure(nameOf(nodes[index]) + " " + WaitStatus{samples[index].status}.describe()));
        if (samples[index].state == ProcessState::OutOfReach)
            lose(nodes[index],
                 Failure(nameOf(nodes[index]) + " is lost: its service has ended, or its host does not answer"));
    }
    return samples;
}

std::vector<ProcessSample> Cluster::sampleProcesses() {
    std::vector<ProcessSample> samples = inspect(nodes_);
    for (std::size_t index = 0; index < nodes_.size(); ++index) {
        samples[index].running += earlier_[nodes_[index]].running;
        samples[index].queued += earlier_[nodes_[index]].queued;
    }
    return samples;
}

void Cluster::apply(const std::vector<NodeId>& nodes, ProcessAction action) {
    const std::vector<ProcessSample> samples = hosts_->apply(nodes, action);
    for (std::size_t index = 0; index < nodes.size(); ++index) {
        const NodeId id = nodes[index];
        if (action == ProcessAction::Resume) {
            paused_.erase(id);
            if (isWatched(id)) watchdog_.heard(id, samples[index].running);
        } else {
            (action == ProcessAction::Kill ? killed_ : paused_).insert(id);
            watchdog_.excuse(id);
        }
        if (action == ProcessAction::Kill) restarts_.abandon(id);
    }
}

bool Cluster::isWatched(NodeId node) const {
    return !killed_.contains(node) && !paused_.contains(node) && !restarts_.contains(node);
}

void Cluster::restart(NodeId node) {
    if (!options_.hasRestarts) throw std::logic_error("the nodes were not set up to restart");
    const std::vector<NodeId> domain = program_.executable().deployment().domainOf(node);
    apply(domain, ProcessAction::Kill);
    const std::vector<ProcessSample> samples = hosts_->apply(domain, ProcessAction::Restart);
    for (std::size_t index = 0; index < domain.size(); ++index) {
        const NodeId id = domain[index];
        earlier_[id].running += samples[index].running;
        earlier_[id].queued += samples[index].queued;
        killed_.erase(id);
        paused_.erase(id);
        incarnations_[id.index] = runtime::successorOf(incarnations_[id.index]);
        // The node will connect to the controller, which so needs no contact.
        transport_.setContact(id, {}, incarnations_[id.index]);
    }
    restarts_.begin(domain);
}

// The frame may be from a process that was killed while it restarted.
void Cluster::noteProgressOfRestart(NodeId node, const runtime::Frame& frame) {
    if (!restarts_.contains(node)) return;
    if (frame.kind == runtime::FrameKind::Listening) {
        const auto [contact, incarnation] = runtime::control::read<runtime::control::Listening>(frame);
        if (incarnation == incarnations_[node.index]) restarts_.listens(node, contact);
    } else if (runtime::control::read<runtime::control::Ready>(frame).incarnation == incarnations_[node.index]) {
        restarts_.isReady(node);
    }
}

void Cluster::advanceRestarts() {
    const std::vector<NodeId> down = restarts_.nodes();
    if (down.empty()) return;
    for (const NodeId id : down) outboxes_.discardUnflushed(id);
    for (auto due = restarts_.takeDue(); !due.setUp.empty() || !due.start.empty(); due = restarts_.takeDue()) {
        if (!due.start.empty()) startAgain(due.start);
        for (const Restarts::Listener& one : due.setUp) outboxes_.tell(one.node, setupWith(directoryWith(due.setUp)));
    }
}

runtime::control::Directory Cluster::directoryWith(const std::vector<Restarts::Listener>& domain) const {
    runtime::control::Directory directory = directory_;
    for (const auto& [id, contact] : domain) {
        directory.contacts[id.index] = contact;
        directory.incarnations[id.index] = incarnations_[id.index];
    }
    return directory;
}

void Cluster::startAgain(const std::vector<Restarts::Listener>& domain) {
    directory_ = directoryWith(domain);
    for (const NodeId id : nodes_) {
        if (!restarts_.contains(id)) outboxes_.tell(id, directory_);
    }
    // The peers should know where to answer before the domain sends anything.
    transport_.flush();
    for (const auto& [id, contact] : domain) {
        outboxes_.tell(id, runtime::control::Start{});
        if (windowOpened_) outboxes_.tell(id, runtime::control::OpenWindow{});
        if (windowClosed_) outboxes_.tell(id, runtime::control::CloseWindow{});
        if (pinged_.contains(id)) outboxes_.tell(id, runtime::control::Ping{});
        if (isWatched(id)) watchdog_.heard(id, {});
    }
}

// A node that dies before it connects leaves no connection to break.
void Cluster::lookAtRestarts() {
    requireRunning(restarts_.nodes());
    const Seconds limit = std::max<Seconds>(startTimeout, options_.launch.hangAfter);
    for (const NodeId id : restarts_.nodes()) {
        if (!paused_.contains(id) && restarts_.waitFor(id, watchdog_.round()) >= limit)
            lose(id, Failure(fmt::format("{} did not restart within {:g} seconds", nameOf(id), limit.count())));
    }
}

void Cluster::openWindow() {
    windowOpened_ = true;
    tellAll(runtime::control::OpenWindow{});
}

void Cluster::closeWindow() {
    windowClosed_ = true;
    tellAll(runtime::control::CloseWindow{});
}

void Cluster::exchange(Instant deadline) {
    if (options_.stop.stop_requested()) throw RunCancelled();
    advanceRestarts();
    transport_.flush();
    const Instant now = Clock::now();
    if (now >= nextLook_) {
        nextLook_ = now + toDuration(watchdog_.round());
        lookForHangs();
        lookAtRestarts();
    }
    transport_.wait(std::min(deadline, now + longestWaitOfController));
}

void Cluster::lookForHangs() {
    const std::vector<NodeId> suspects = watchdog_.suspects();
    const std::vector<ProcessSample> samples = requireRunning(suspects);
    for (std::size_t index = 0; index < suspects.size(); ++index) {
        const NodeId id = suspects[index];
        const std::optional<std::string> verdict = isWatched(id) ? watchdog_.verdict(id, samples[index]) : std::nullopt;
        if (!verdict) continue;
        if (!survivesLosses_) throw Failure(nameOf(id) + " " + *verdict);
        // To kill it would lose what it has not logged, and it may yet go on. Its next heartbeat has it watched again.
        warn({}, nameOf(id) + " " + *verdict);
        watchdog_.excuse(id);
    }
}

void Cluster::deliver(const FrameHandler& handler) {
    handler_ = &handler;
    transport_.deliver(*this);
}

void Cluster::pingAll(const FrameHandler& handler) {
    tellAll(runtime::control::Ping{});
    std::ranges::set_difference(nodes_, killed_, std::inserter(pinged_, pinged_.end()));
    while (!pinged_.empty()) {
        exchange(Instant::max());
        deliver(handler);
    }
}

void Cluster::received(NodeId from, const runtime::Frame& frame) {
    if (frame.kind == runtime::FrameKind::Heartbeat) {
        const Seconds cpu = runtime::control::read<runtime::control::Heartbeat>(frame).cpu;
        // It may have been on its way when the node was killed or paused.
        if (isWatched(from)) watchdog_.heard(from, cpu);
        pinged_.erase(from);
    } else if (frame.kind == runtime::FrameKind::ProblemReport) {
        const Diagnostic problem = program_.problemIn(frame, nameOf(from));
        if (problem.severity == Severity::Error) return lose(from, Failure(problem.range, problem.message));
        warnOnce(warnings_, problem);
    } else if (frame.kind == runtime::FrameKind::AbandonedPeer) {
        const NodeId peer(runtime::control::read<runtime::control::AbandonedPeer>(frame).peer);
        warn({}, nameOf(from) + " " +
                     runtime::describeAbandoning(program_.executable().deployment().nodes().at(peer.index).name));
        if (survivesLosses_) lose(peer, Failure(nameOf(peer) + " has missed too much to go on"));
    } else if (incarnations_[from.index] != runtime::firstIncarnation &&
               (frame.kind == runtime::FrameKind::Listening || frame.kind == runtime::FrameKind::Ready)) {
        noteProgressOfRestart(from, frame);
    } else {
        (*handler_)(from, frame);
    }
}

void Cluster::disconnected(NodeId peer) {
    // The system closes a dying process's connections a moment before it can be reaped.
    for (const Instant deadline = Clock::now() + 5s; !killed_.contains(peer); std::this_thread::sleep_for(2ms)) {
        requireRunning({peer});
        if (Clock::now() >= deadline) lose(peer, Failure(nameOf(peer) + " closed its connection"));
    }
}

void Cluster::abandoned(NodeId peer) {
    warn({}, "the client " + runtime::describeAbandoning(program_.executable().deployment()[peer].name));
}

void Cluster::warn(SourceRange place, const std::string& message) {
    warnOnce(warnings_, {Severity::Warning, std::move(place), message});
}

std::string Cluster::nameOf(NodeId node) const {
    const std::string host = hostOf(node);
    return "node " + program_.executable().deployment()[node].name + (host.empty() ? "" : " on " + host);
}

}  // namespace perdix::deploy
