#include "core/runtime/node/node_loop.h"

#include <fmt/format.h>

#include <utility>

#include "core/runtime/node/flow_order.h"

namespace perdix {
namespace {

NodeOptions optionsFor(const control::Setup& setup) {
    NodeOptions options{.timesRules = true, .linksAreReliable = true};
    for (std::size_t channel = 0; channel < setup.losses.size(); ++channel) {
        if (setup.losses[channel] > 0) options.lossyChannels.emplace_back(channel);
    }
    return options;
}

}  // namespace

NodeLoop::NodeLoop(Transport& transport, JoinToken token, const control::Setup& setup, ExecutablePtr executable)
    : transport_(transport),
      token_(std::move(token)),
      executable_(std::move(executable)),
      component_(*executable_->deployment()[token_.self].component),
      cpuShare_(setup.cpuShare),
      node_(executable_, token_.self, optionsFor(setup)),
      heap_(node_.heap()),
      sent_(transport.sent()),
      loss_(setup.losses),
      heartbeatInterval_(toDuration(setup.heartbeatInterval)) {
    for (const Channel& channel : executable_->channels()) {
        codecs_.add({channel, executable_->deployment()});
        row_.resize(std::max(row_.size(), rowsInChunk * channel.columns.size()));
    }
    transport_.setOrder(flowOrder(executable_->program(), executable_->deployment()));
    transport_.setDelay(toDuration(setup.linkDelay));
    if (setup.writesLogs && hasLog(executable_->program().component(component_))) {
        log_.emplace(*executable_, token_.self, setup.logFolder);
        budget_.reset();
    }
    if (setup.probed) watch_.emplace(*executable_, token_.self);
}

void NodeLoop::run() {
    tellController(control::Ready{log_ && log_->isInMemory()});
    transport_.flush();
    while (!controllerGone_) {
        transport_.wait(timers_ ? std::min(nextTick(), nextBeat_) : Instant::max());
        const Instant now = Clock::now();
        if (meter_) meter_->enter(TurnPhase::Receiving, now);
        const Delivery delivery = takeInput(now);
        if (timers_) turn(now);
        serveWindow();
        transport_.flush();
        if (budget_) adjustBudget(delivery, now);
        if (now >= nextBeat_) sendHeartbeat(now);
    }
}

void NodeLoop::sendHeartbeat(Instant now) {
    nextBeat_ = now + heartbeatInterval_;
    // The write is not the program's, so its profile leaves it out.
    const std::uint64_t calls = sent_.calls;
    tellController(control::Heartbeat{readCpuClock(CLOCK_PROCESS_CPUTIME_ID)});
    transport_.flush();
    sent_.calls = calls;
}

// The last slice is left for the turn's own tick.
Delivery NodeLoop::takeInput(Instant now) {
    const std::size_t budget = budget_ ? budget_->bytes() : mostInTurn;
    Delivery total = transport_.deliver(*this, watch_ ? budget : std::min(slice_, budget));
    if (meter_) meter_->enter(TurnPhase::Ticking, now);
    while (total.leftSome && total.bytes < budget && hasNews_ && node_.settled() && !watch_) {
        const Instant tickStart = Clock::now();
        advance();
        const Instant tickEnd = Clock::now();
        resizeSlice(tickEnd - tickStart);
        const Delivery more = transport_.deliver(*this, std::min(slice_, budget - total.bytes));
        total = {total.bytes + more.bytes, more.leftSome};
        if (meter_) meter_->addReceiving(Clock::now() - tickEnd);
    }
    return total;
}

// A tick that is slow even on a small slice has a fixed cost, which should not be paid many times.
void NodeLoop::resizeSlice(Duration tick) {
    if (tick > TickBudget::longTick) slice_ = std::min(2 * slice_, mostInTurn);
    if (tick < TickBudget::shortTick) slice_ = std::max(slice_ / 2, smallestSlice);
}

void NodeLoop::start() {
    nextBeat_ = Clock::now() + heartbeatInterval_;
    throttle_.emplace(cpuShare_);
    timers_.emplace(executable_->timers(component_), Clock::now());
    advance();
    pace_.ticked(Clock::now(), true);
}

void NodeLoop::turn(Instant now) {
    const bool isBackpressured = transport_.isBackpressured();
    if (!isBackpressured) {
        timers_->fireDue(now, [this](TimerId timer) {
            node_.fire(timer);
            hasNews_ = true;
            if (watch_) watch_->fired(timer);
        });
    }
    const bool statusIsDue = watch_ && watch_->statusIsDue();
    if (hasNews_ || statusIsDue || (!isBackpressured && nextTick() <= now)) {
        const std::uint64_t changesBefore = node_.stateChanges();
        advance();
        pace_.ticked(now, hasNews_ || node_.stateChanges() != changesBefore);
        hasNews_ = hasRepeats_ = false;
        if (!watch_) followOwnMessages(now);
    }
    if (statusIsDue) tellController(watch_->takeStatus());
    if (meter_) meter_->enter(TurnPhase::System, now);
    throttle_->holdBack(now);
    if (log_) log_->commit();
}

// A node applies each batch at a message of its own. With a turn for each, the batch's few answers would leave alone
// and come round as yet smaller batches, until every command paid for a turn.
void NodeLoop::followOwnMessages(Instant turnStart) {
    do {
        if (!node_.settled()) return;
        transport_.deliverOwn(*this);
        if (!hasNews_) return;
        hasNews_ = hasRepeats_ = false;
        advance();
    } while (Clock::now() - turnStart < 2 * TickBudget::shortTick);
}

// Between turns, so that a message and its tick are on the same side of the window's edge.
void NodeLoop::serveWindow() {
    if (std::exchange(windowOpens_, false)) {
        meter_.emplace(MeteredParts{*executable_, token_.self, node_, transport_, log_}, cpuShare_);
        loss_.takeCount();
    }
    if (std::exchange(windowCloses_, false) && meter_) {
        tellController(control::Report{meter_->profile(), loss_.takeCount()});
        meter_.reset();
    }
}

// A turn takes no more CPU than time, so a short one needs no system call to show that it was cheap.
void NodeLoop::adjustBudget(const Delivery& delivery, Instant turnStart) {
    Duration cost = Clock::now() - turnStart;
    if (cost >= TickBudget::shortTick) {
        const Duration cpu = readCpuClock(CLOCK_THREAD_CPUTIME_ID);
        cost = std::min(cost, cpu - std::exchange(cpuAtLastLongTurn_, cpu));
    }
    budget_->observe(delivery.bytes, cost, delivery.leftSome);
}

Instant NodeLoop::nextTick() const {
    if (!node_.settled()) return {};
    // A message that stays true must be sent again if it was lost.
    const bool wantsIdleTick = !watch_ && (hasRepeats_ || node_.needsIdleTicks() || loss_.hasTakenAny());
    return std::min(timers_->next(), wantsIdleTick ? pace_.next() : Instant::max());
}

void NodeLoop::advance() {
    node_.advance(*this);
    if (watch_) watch_->advanced(node_);
    if (node_.settled() || std::exchange(warnedOfClock_, true)) return;
    const SourceRange& place = executable_->program().component(component_).range;
    const std::string warning = fmt::format(
        "has not settled after {} ticks, so it takes input anyway; it uses ticks as a clock", settlingLimit);
    tellController(control::ProblemReport{false, warning, place.begin, place.end});
}

void NodeLoop::received(NodeId from, const Frame& frame) {
    // A peer's first message can overtake the controller's Start.
    if (!timers_) start();
    if (frame.carriesRows()) {
        receiveRows(from, frame);
    } else if (frame.kind == FrameKind::Probe && watch_) {
        watch_->probed(control::read<control::Probe>(frame));
    } else if (frame.kind == FrameKind::OpenWindow) {
        windowOpens_ = true;
    } else if (frame.kind == FrameKind::CloseWindow) {
        windowCloses_ = true;
    } else if (frame.kind == FrameKind::Ping) {
        nextBeat_ = {};
    } else {
        control::read<control::Start>(frame);
    }
}

void NodeLoop::receiveRows(NodeId from, const Frame& frame) {
    const Channel& channel = channelOf(frame, *executable_);
    prefetchValues(frame, channel, heap_);
    const std::size_t width = channel.columns.size();
    const RowCodec& codec = codecs_[frame.channel];
    std::size_t decoded = 0;
    const auto handOver = [&] {
        node_.receive(frame.channel, {row_.data(), decoded * width}, decoded);
        decoded = 0;
    };
    const std::size_t rows = forEachRow(frame, [&](ByteReader& reader) {
        if (decoded == rowsInChunk) handOver();
        codec.read(reader, heap_, row_.data() + (decoded++ * width));
    });
    if (decoded > 0) handOver();
    transport_.received()[frame.channel].facts += rows;
    (frame.kind == FrameKind::Repeat ? hasRepeats_ : hasNews_) = true;
    if (watch_) watch_->received(from, rows);
}

// The controller hears of another node's end by itself, and knows the cause.
void NodeLoop::disconnected(NodeId peer) {
    if (peer == token_.controller) controllerGone_ = true;
}

void NodeLoop::abandoned(NodeId peer) {
    tellController(control::ProblemReport{false, describeAbandoning(executable_->deployment()[peer].name)});
}

std::size_t NodeLoop::firstRows(const Frame& frame, std::size_t wanted) {
    return lengthOfFirstRows(frame, channelOf(frame, *executable_), wanted);
}

void NodeLoop::send(ChannelId channel, NodeId to, Row row, bool repeat) {
    if (to != token_.self && loss_.takes(channel)) return;
    const RowCodec& codec = codecs_[channel];
    const std::size_t size = codec.sizeOf(row, heap_);
    char* bytes = transport_.outboxes().to(to).addRow(repeat ? FrameKind::Repeat : FrameKind::Message, channel, size);
    codec.write(bytes, row, heap_);
    ++sent_[channel].facts;
    if (watch_) watch_->sent(to, channel, {bytes, size});
}

void NodeLoop::log(RelationId relation, Row row) {
    if (log_) log_->add(relation, row, heap_);
}

}  // namespace perdix
