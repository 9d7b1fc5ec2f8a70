#include "core/cluster/node/node_loop.h"

#include <fmt/format.h>

#include <utility>

#include "core/cluster/net/rows.h"

namespace perdix {

NodeLoop::NodeLoop(Network& network, Ticket ticket, const control::Setup& setup, ExecutablePtr executable)
    : network_(network),
      ticket_(std::move(ticket)),
      executable_(std::move(executable)),
      component_(*executable_->deployment()[ticket_.self].component),
      cpuShare_(setup.cpuShare),
      node_(executable_, ticket_.self) {
    if (!setup.logFolder.empty() && hasLog(executable_->program().component(component_))) {
        const std::string& name = executable_->deployment()[ticket_.self].name;
        log_.emplace(*executable_, std::filesystem::path(setup.logFolder) / (name + ".log"));
    }
    if (setup.probed) watch_.emplace(*executable_, ticket_.self);
}

void NodeLoop::run() {
    control::write(network_.outbox(ticket_.controller), control::Ready{});
    while (!controllerGone_) {
        network_.flush();
        network_.wait(timers_ ? nextTick() : Instant::max());
        const Instant now = Clock::now();
        network_.deliver(*this);
        if (timers_) turn(now);
    }
}

void NodeLoop::start() {
    throttle_.emplace(cpuShare_);
    timers_.emplace(executable_->timers(component_), Clock::now());
    advance();
    pace_.ticked(Clock::now(), true);
}

void NodeLoop::turn(Instant now) {
    timers_->fireDue(now, [this](TimerId timer) {
        node_.fire(timer);
        hasNews_ = true;
        if (watch_) watch_->fired(timer);
    });
    const bool statusIsDue = watch_ && watch_->statusIsDue();
    if (hasNews_ || statusIsDue || nextTick() <= now) {
        const std::uint64_t changesBefore = node_.stateChanges();
        advance();
        pace_.ticked(now, hasNews_ || node_.stateChanges() != changesBefore);
        hasNews_ = hasRepeats_ = false;
    }
    if (statusIsDue) control::write(network_.outbox(ticket_.controller), watch_->takeStatus());
    throttle_->holdBack(now);
    if (log_) log_->commit();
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
    control::write(network_.outbox(ticket_.controller), control::Complaint{false, warning, place.begin, place.end});
}

void NodeLoop::received(NodeId from, const Frame& frame) {
    // A peer's first message can overtake the controller's Start.
    if (!timers_) start();
    if (frame.carriesRow()) {
        readRow(frame, *executable_, node_.heap(), row_);
        node_.receive(frame.channel, row_);
        (frame.kind == FrameKind::Repeat ? hasRepeats_ : hasNews_) = true;
        if (watch_) watch_->received(from);
    } else if (frame.kind == FrameKind::Probe && watch_) {
        watch_->probed(control::read<control::Probe>(frame));
    } else {
        control::read<control::Start>(frame);
    }
}

// The controller hears of another node's end by itself, and knows the cause.
void NodeLoop::disconnected(NodeId peer) {
    if (peer == ticket_.controller) controllerGone_ = true;
}

void NodeLoop::send(ChannelId channel, NodeId to, Row row, bool repeat) {
    ByteQueue& out = network_.outbox(to);
    const std::size_t rowStart = out.size() + frameHeaderSize;
    appendFrame(out, repeat ? FrameKind::Repeat : FrameKind::Message, channel,
                [&] { appendRow(out, row, executable_->channels()[channel].columns, node_.heap()); });
    if (watch_) watch_->sent(to, channel, out.bytes().substr(rowStart));
}

void NodeLoop::log(RelationId relation, Row row) {
    if (log_) log_->add(relation, row, node_.heap());
}

}  // namespace perdix
