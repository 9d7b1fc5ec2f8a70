#include "core/runtime/node/node_loop.h"

#include <random>
#include <utility>

#include "core/runtime/node/flow_order.h"

namespace perdix::runtime {
namespace {

DriverOptions driverOptionsFor(const JoinToken& token, const control::Setup& setup,
                               const compiled::CompiledProgram* code) {
    return {.self = token.self,
            .controller = token.controller,
            .logs = setup.writesLogs,
            .printsLog = !setup.logFolder.empty(),
            .probed = setup.probed,
            .timesRules = !setup.isServed,
            .losses = setup.losses,
            .lossSeed = std::random_device()(),
            .watched = {setup.watched.begin(), setup.watched.end()},
            .peersMayRestart = setup.hasRestarts,
            .timerSeed = std::random_device()(),
            .guardsTicks = setup.isServed,
            .code = code};
}

/// Only a restart reads the write-ahead log, so without one it needs no name.
LogPlace logPlaceFor(const std::string& node, const control::Setup& setup, const std::filesystem::path& privateFolder) {
    const std::filesystem::path chosen = setup.dataFolder.empty() ? setup.logFolder : setup.dataFolder;
    if (!setup.hasRestarts) return {chosen.empty() ? scratchFolder() : chosen};
    return {chosen.empty() ? privateFolder : chosen, node + std::string(WriteAheadLog::ending)};
}

}  // namespace

NodeLoop::NodeLoop(Transport& transport, const JoinToken& token, const control::Setup& setup, ExecutablePtr executable,
                   const std::filesystem::path& privateFolder, const compiled::CompiledProgram* code)
    : transport_(transport),
      outboxes_(transport.outboxes()),
      self_(token.self),
      incarnation_(token.incarnation),
      controller_(token.controller),
      executable_(std::move(executable)),
      cpuShare_(setup.cpuShare),
      heartbeatInterval_(toDuration(setup.heartbeatInterval)),
      driver_(executable_, driverOptionsFor(token, setup, code), outboxes_) {
    transport_.setOrder(flowOrder(executable_->program(), executable_->deployment()));
    transport_.setDelay(toDuration(setup.linkDelay));
    meetPeers(setup.directory);
    const LogPlace place = logPlaceFor(executable_->deployment()[self_].name, setup, privateFolder);
    if (incarnation_ != firstIncarnation || setup.recovers) {
        recover(place, setup);
    } else if (driver_.logs()) {
        createLogs(place, setup);
    }
}

void NodeLoop::createLogs(const LogPlace& place, const control::Setup& setup) {
    const LogIdentity identity = logIdentityOf(*executable_, self_, setup.program);
    if (!setup.logFolder.empty()) readableLog_ = ReadableLog::create(setup.logFolder, identity.node);
    log_ = WriteAheadLog::create(place, identity);
}

void NodeLoop::recover(const LogPlace& place, const control::Setup& setup) {
    if (!driver_.logs()) return driver_.recover({});
    const LogIdentity identity = logIdentityOf(*executable_, self_, setup.program);
    auto [log, facts] = WriteAheadLog::recover(place, identity, executable_->deployment());
    log_ = std::move(log);
    if (!setup.logFolder.empty()) readableLog_ = ReadableLog::resume(setup.logFolder, identity.node);
    driver_.recover(facts);
}

void NodeLoop::meetPeers(const control::Directory& directory) {
    const std::size_t peers = executable_->deployment().nodes().size();
    if (directory.contacts.size() != peers || directory.incarnations.size() != peers)
        throw WireError("its list of peers is for another run");
    for (std::size_t peer = 0; peer < peers; ++peer)
        transport_.setContact(NodeId(peer), directory.contacts[peer], directory.incarnations[peer]);
}

void NodeLoop::run() {
    outboxes_.tell(controller_, control::Ready{log_ && log_->isInMemory(), incarnation_});
    transport_.flush();
    while (!controllerGone_) {
        transport_.wait(std::min(nextTurn_, nextHeartbeat_));
        turnStart_ = Clock::now();
        takeInput();
        if (throttle_) finishTurn();
        serveWindow();
        transport_.flush();
        // The messages have left, so they do not wait for this.
        if (log_) log_->compactIfWorthwhile();
        intake_.endTurn([this] { return cpuOfTurn(); });
        if (turnStart_ >= nextHeartbeat_) sendHeartbeat();
    }
}

void NodeLoop::takeInput() {
    if (meter_) meter_->enter(TurnPhase::Receiving, turnStart_);
    std::optional<Instant> tickEnd;
    const auto deliver = [&](std::size_t bytes) {
        const Delivery delivery = transport_.deliver(*this, bytes);
        if (meter_ && tickEnd) meter_->addReceiving(Clock::now() - *tickEnd);
        if (meter_ && !tickEnd) meter_->enter(TurnPhase::Ticking, turnStart_);
        return delivery;
    };
    intake_.take(deliver, [&] {
        // By the wall clock, a tick that lost its core would pass for one with a fixed cost.
        const Duration before = readCpuClock(CLOCK_THREAD_CPUTIME_ID);
        driver_.tickOnSlice();
        const Duration used = readCpuClock(CLOCK_THREAD_CPUTIME_ID) - before;
        tickEnd = Clock::now();
        return used;
    });
}

void NodeLoop::finishTurn() {
    const Backpressure backpressure = transport_.isBackpressured() ? Backpressure::On : Backpressure::Off;
    if (driver_.tick(turnStart_, backpressure)) followOwnMessages();
    const TurnResult result = driver_.endTurn();
    nextTurn_ = result.nextTurn;
    if (meter_) meter_->enter(TurnPhase::System, turnStart_);
    throttle_->holdBack(turnStart_);
    // In this order, the text has every fact that a restart can bring back.
    if (readableLog_) readableLog_->append(result.logText);
    if (log_) log_->commit(result.logChanges);
}

// A node applies each batch at a message of its own. With a turn for each, the batch's few answers would leave alone
// and come round as yet smaller batches, until every command paid for a turn.
void NodeLoop::followOwnMessages() {
    do {
        if (!driver_.allowsExtraTick()) return;
        transport_.deliverOwn(*this);
        if (!driver_.hasNews()) return;
        driver_.tickOnOwnMessages();
    } while (Clock::now() - turnStart_ < 2 * TickBudget::shortTick);
}

// The window opens and closes between turns, so that a message and its tick are on the same side of its edge.
void NodeLoop::serveWindow() {
    if (std::exchange(windowRenews_, false)) {
        if (meter_) outboxes_.tell(controller_, meter_->report());
        windowOpens_ = true;
    }
    if (std::exchange(windowOpens_, false))
        meter_.emplace(MeteredParts{*executable_, self_, driver_, transport_, log_}, cpuShare_);
    if (std::exchange(windowCloses_, false) && meter_) {
        outboxes_.tell(controller_, meter_->report());
        meter_.reset();
    }
}

// A turn takes no more CPU than time, so a short one needs no system call to show that it was cheap.
Duration NodeLoop::cpuOfTurn() {
    Duration cost = Clock::now() - turnStart_;
    if (cost >= TickBudget::shortTick) {
        const Duration cpu = readCpuClock(CLOCK_THREAD_CPUTIME_ID);
        cost = std::min(cost, cpu - std::exchange(cpuAtLastLongTurn_, cpu));
    }
    return cost;
}

void NodeLoop::sendHeartbeat() {
    nextHeartbeat_ = turnStart_ + heartbeatInterval_;
    // The write is not the program's, so its profile leaves it out.
    const std::uint64_t calls = transport_.sent().calls;
    outboxes_.tell(controller_, control::Heartbeat{readCpuClock(CLOCK_PROCESS_CPUTIME_ID)});
    transport_.flush();
    transport_.sent().calls = calls;
}

void NodeLoop::received(NodeId from, const Frame& frame) {
    // The first frame starts the driver, and so the run.
    if (!throttle_) {
        throttle_.emplace(cpuShare_);
        nextHeartbeat_ = turnStart_ + heartbeatInterval_;
    }
    switch (frame.kind) {
    case FrameKind::OpenWindow: windowOpens_ = true; break;
    case FrameKind::CloseWindow: windowCloses_ = true; break;
    case FrameKind::NextWindow: windowRenews_ = true; break;
    case FrameKind::Directory:
        meetPeers(control::read<control::Directory>(frame));
        driver_.peerRestarted();
        break;
    case FrameKind::Ping: nextHeartbeat_ = {}; break;
    default: driver_.receive(from, frame, turnStart_);
    }
}

// The controller hears of another node's end by itself, and knows the cause.
void NodeLoop::disconnected(NodeId peer) {
    if (peer == controller_) controllerGone_ = true;
    driver_.peerDied(peer);
}

void NodeLoop::abandoned(NodeId peer) {
    driver_.peerDied(peer);
    outboxes_.tell(controller_, control::AbandonedPeer{peer.index});
}

std::size_t NodeLoop::firstRows(const Frame& frame, std::size_t wanted) {
    return lengthOfFirstRows(frame, channelOf(frame, *executable_), wanted);
}

}  // namespace perdix::runtime
