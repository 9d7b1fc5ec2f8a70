#include "core/cluster/node/node_loop.h"

#include <fmt/format.h>

#include <utility>

#include "core/cluster/node/flow_order.h"

namespace perdix {

NodeLoop::NodeLoop(Network& network, Ticket ticket, const control::Setup& setup, ExecutablePtr executable)
    : network_(network),
      ticket_(std::move(ticket)),
      executable_(std::move(executable)),
      component_(*executable_->deployment()[ticket_.self].component),
      cpuShare_(setup.cpuShare),
      node_(executable_, ticket_.self, {.timesRules = true, .linksAreReliable = true}),
      heap_(node_.heap()),
      sent_(network.sent()) {
    for (const Channel& channel : executable_->channels()) {
        codecs_.add({channel, executable_->deployment()});
        row_.resize(std::max(row_.size(), channel.columns.size()));
    }
    network_.setOrder(flowOrder(executable_->program(), executable_->deployment()));
    if (!setup.logFolder.empty() && hasLog(executable_->program().component(component_))) {
        const std::string& name = executable_->deployment()[ticket_.self].name;
        log_.emplace(*executable_, std::filesystem::path(setup.logFolder) / (name + ".log"));
        budget_.reset();
    }
    if (setup.probed) watch_.emplace(*executable_, ticket_.self);
}

void NodeLoop::run() {
    tellController(control::Ready{});
    network_.flush();
    while (!controllerGone_) {
        network_.wait(timers_ ? nextTick() : Instant::max());
        const Instant now = Clock::now();
        if (meter_) meter_->enter(TurnPhase::Receiving, now);
        const Delivery delivery = budget_ ? network_.deliver(*this, budget_->bytes()) : network_.deliver(*this);
        if (timers_) turn(now);
        serveWindow();
        network_.flush();
        if (budget_) adjustBudget(delivery, now);
    }
}

void NodeLoop::start() {
    throttle_.emplace(cpuShare_);
    timers_.emplace(executable_->timers(component_), Clock::now());
    advance();
    pace_.ticked(Clock::now(), true);
}

void NodeLoop::turn(Instant now) {
    if (meter_) meter_->enter(TurnPhase::Ticking, now);
    const bool isHeld = network_.isHeld();
    if (!isHeld) {
        timers_->fireDue(now, [this](TimerId timer) {
            node_.fire(timer);
            hasNews_ = true;
            if (watch_) watch_->fired(timer);
        });
    }
    const bool statusIsDue = watch_ && watch_->statusIsDue();
    if (hasNews_ || statusIsDue || (!isHeld && nextTick() <= now)) {
        const std::uint64_t changesBefore = node_.stateChanges();
        advance();
        pace_.ticked(now, hasNews_ || node_.stateChanges() != changesBefore);
        hasNews_ = hasRepeats_ = false;
    }
    if (statusIsDue) tellController(watch_->takeStatus());
    if (meter_) meter_->enter(TurnPhase::System, now);
    throttle_->holdBack(now);
    if (log_) log_->commit();
}

// Between turns, so that a message and its tick are on the same side of the window's edge.
void NodeLoop::serveWindow() {
    if (std::exchange(windowOpens_, false)) {
        meter_.emplace(MeteredParts{*executable_, ticket_.self, node_, network_, log_}, cpuShare_);
    }
    if (std::exchange(windowCloses_, false) && meter_) {
        tellController(control::Report{meter_->profile()});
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
    const bool wantsIdleTick = !watch_ && (hasRepeats_ || node_.needsIdleTicks());
    return std::min(timers_->next(), wantsIdleTick ? pace_.next() : Instant::max());
}

void NodeLoop::advance() {
    node_.advance(*this);
    if (watch_) watch_->advanced(node_);
    if (node_.settled() || std::exchange(warnedOfClock_, true)) return;
    const SourceRange& place = executable_->program().component(component_).range;
    const std::string warning = fmt::format(
        "has not settled after {} ticks, so it takes input anyway; it uses ticks as a clock", settlingLimit);
    tellController(control::Complaint{false, warning, place.begin, place.end});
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
    } else {
        control::read<control::Start>(frame);
    }
}

void NodeLoop::receiveRows(NodeId from, const Frame& frame) {
    const Row row(row_.data(), channelOf(frame, *executable_).columns.size());
    const RowCodec& codec = codecs_[frame.channel];
    const std::size_t rows = forEachRow(frame, [&](ByteReader& reader) {
        codec.read(reader, heap_, row_.data());
        node_.receive(frame.channel, row);
    });
    network_.received()[frame.channel].facts += rows;
    (frame.kind == FrameKind::Repeat ? hasRepeats_ : hasNews_) = true;
    if (watch_) watch_->received(from, rows);
}

// The controller hears of another node's end by itself, and knows the cause.
void NodeLoop::disconnected(NodeId peer) {
    if (peer == ticket_.controller) controllerGone_ = true;
}

void NodeLoop::abandoned(NodeId peer) {
    tellController(control::Complaint{false, describeAbandoning(executable_->deployment()[peer].name)});
}

std::size_t NodeLoop::firstRows(const Frame& frame, std::size_t wanted) {
    return lengthOfFirstRows(frame, channelOf(frame, *executable_), wanted);
}

void NodeLoop::send(ChannelId channel, NodeId to, Row row, bool repeat) {
    const RowCodec& codec = codecs_[channel];
    const std::size_t size = codec.sizeOf(row, heap_);
    char* bytes = network_.outbox(to).addRow(repeat ? FrameKind::Repeat : FrameKind::Message, channel, size);
    codec.write(bytes, row, heap_);
    ++sent_[channel].facts;
    if (watch_) watch_->sent(to, channel, {bytes, size});
}

void NodeLoop::log(RelationId relation, Row row) {
    if (log_) log_->add(relation, row, heap_);
}

}  // namespace perdix
