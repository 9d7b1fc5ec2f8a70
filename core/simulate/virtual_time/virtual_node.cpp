#include "core/simulate/virtual_time/virtual_node.h"

#include <algorithm>

#include "core/runtime/net/flow_control.h"
#include "core/runtime/node/node_profile.h"

namespace perdix::simulate {

VirtualNode::VirtualNode(ExecutablePtr executable, const runtime::DriverOptions& options, const VirtualMachine& machine)
    : executable_(std::move(executable)),
      self_(options.self),
      machine_(machine),
      outboxes_(executable_->deployment().nodes().size()),
      driver_(executable_, options, outboxes_),
      queue_(executable_->deployment().nodes().size()),
      beforeWindow_(driver_.counters()) {}

Instant VirtualNode::nextTurn(Instant now) const {
    const auto hasInput = [](const auto& pair) { return !pair.second.unread.empty() || !pair.second.inbox.empty(); };
    return std::max({now, busyUntil_, std::ranges::any_of(peers_, hasInput) ? now : wantedTurn_});
}

std::vector<Packet> VirtualNode::takeTurn(Instant now) {
    turnStart_ = now;
    ofTurn_ = {};
    ofTurn_[Work::Waking] = now > busyUntil_ ? 1 : 0;
    read();
    takeInput();
    if (driver_.tick(now)) followOwnMessages();
    const runtime::TurnResult result = driver_.endTurn();
    wantedTurn_ = result.nextTurn;
    commit(result.logChanges);
    cpuOfTurn();

    std::vector<Packet> packets;
    outboxes_.flush([&](NodeId to, std::size_t /*offset*/) {
        std::string bytes = takeFlushed(to);
        if (to == self_) return peers_[to].inbox.append(bytes);
        if (bytes.empty()) return;
        ofTurn_[Work::Write] += 1;
        ofTurn_[Work::WrittenByte] += static_cast<double>(bytes.size());
        peers_[to].out.addCall(sent_);
        peers_[to].out.shareOut(sent_);
        packets.push_back({to, timeInTurn(), std::move(bytes)});
    });
    intake_.endTurn([this] { return toDuration(machine_.costs.cpuTimeOf(ofTurn_)); });
    // Time must go on, whatever the costs are.
    busyUntil_ = std::max(timeInTurn(), now + Duration(1));
    ofWindow_ += ofTurn_;
    return packets;
}

void VirtualNode::read() {
    const std::size_t most = runtime::FlowLimits().read;
    for (auto& [id, peer] : peers_) {
        if (peer.unread.empty() || (peer.inbox.size() >= most && runtime::firstFrame(peer.inbox.bytes()))) continue;
        const std::size_t count = std::min(peer.unread.size(), most);
        peer.inbox.append(peer.unread.bytes().substr(0, count));
        peer.unread.consume(count);
        peer.in.addCall(received_);
        ofTurn_[Work::Read] += 1;
        ofTurn_[Work::ReadByte] += static_cast<double>(count);
    }
}

runtime::Delivery VirtualNode::deliver(std::size_t budget) {
    const auto hasFrame = [](const Peer& peer) { return runtime::firstFrame(peer.inbox.bytes()).has_value(); };
    queue_.begin(budget);
    for (const auto& [id, peer] : peers_) {
        if (hasFrame(peer)) queue_.join(id);
    }
    runtime::Delivery delivery;
    for (auto& [id, peer] : peers_) {
        if (!hasFrame(peer)) continue;
        const std::size_t taken = deliverFrames(id, peer.inbox, queue_.shareOf(id), *this, peer.in, received_);
        queue_.took(id, taken);
        delivery.bytes += taken;
        delivery.leftSome = delivery.leftSome || hasFrame(peer);
        delivery.mustRead = delivery.mustRead || (!hasFrame(peer) && !peer.unread.empty());
    }
    return delivery;
}

void VirtualNode::takeInput() {
    const auto tick = [this] {
        const Duration before = cpuOfTurn();
        driver_.tickOnSlice();
        return cpuOfTurn() - before;
    };
    intake_.take([this](std::size_t bytes) { return deliver(bytes); }, tick);
}

void VirtualNode::followOwnMessages() {
    while (driver_.allowsExtraTick() && outboxes_.hasUnflushed(self_)) {
        outboxes_.flushOnly(self_);
        Peer& own = peers_[self_];
        own.inbox.append(takeFlushed(self_));
        deliverFrames(self_, own.inbox, runtime::FlowLimits().read, *this, own.in, received_);
        if (!driver_.hasNews()) return;
        driver_.tickOnOwnMessages();
        if (cpuOfTurn() >= 2 * runtime::TickBudget::shortTick) return;
    }
}

void VirtualNode::commit(std::string_view changes) {
    if (changes.empty()) return;
    ofTurn_[Work::LogByte] += static_cast<double>(changes.size());
    ofTurn_[Work::Flush] += 1;
    ofTurn_[Work::FlushedByte] += static_cast<double>(changes.size() + runtime::recordHeaderSize);
    if (log_) runtime::appendRecord(*log_, log_->size(), changes);
}

std::string VirtualNode::takeFlushed(NodeId to) {
    runtime::ByteQueue& frames = outboxes_.queue(to);
    std::string bytes(frames.bytes());
    frames.clear();
    peers_[to].out.addFrames(bytes, sent_);
    return bytes;
}

Duration VirtualNode::cpuOfTurn() {
    const WorkCounts now = workOf(driver_.counters());
    ofTurn_ += now - std::exchange(ofDriver_, now);
    return toDuration(machine_.costs.cpuTimeOf(ofTurn_));
}

Instant VirtualNode::timeInTurn() const {
    const UnitCosts& costs = machine_.costs;
    return turnStart_ + toDuration((costs.cpuTimeOf(ofTurn_) / machine_.cpuShare) +
                                   costs.diskWaitOf(ofTurn_[Work::Flush], ofTurn_[Work::FlushedByte]));
}

void VirtualNode::received(NodeId from, const runtime::Frame& frame) {
    if (frame.kind == runtime::FrameKind::Directory) return driver_.peerRestarted();
    driver_.receive(from, frame, turnStart_);
}

std::size_t VirtualNode::firstRows(const runtime::Frame& frame, std::size_t wanted) {
    return runtime::lengthOfFirstRows(frame, runtime::channelOf(frame, *executable_), wanted);
}

void VirtualNode::openWindow() {
    ofWindow_ = {};
    beforeWindow_ = driver_.counters();
    received_ = sent_ = {};
}

runtime::control::Report VirtualNode::report() const {
    const UnitCosts& costs = machine_.costs;
    const runtime::DriverCounters after = driver_.counters();
    NodeProfile profile = runtime::countedProfile(*executable_, self_, beforeWindow_, after, received_, sent_);
    for (std::size_t rule = 0; rule < profile.rules.size(); ++rule) {
        profile.rules[rule].time =
            costs.cpuTimeOf(workOf(after.rules[rule].operations) - workOf(beforeWindow_.rules[rule].operations));
    }
    profile.cpu = {.rules = costs.cpuTimeOf(ofWindow_, Work::RuleRun, Work::CryptoByte),
                   .receiving = costs.cpuTimeOf(ofWindow_, Work::DecodedRow, Work::RoutedOut),
                   .system = costs.cpuTimeOf(ofWindow_, Work::Waking, Work::FlushedByte),
                   .other = costs.cpuTimeOf(ofWindow_, Work::Tick, Work::LogByte)};
    profile.logFlushes = static_cast<std::uint64_t>(ofWindow_[Work::Flush]);
    profile.logBytes = static_cast<std::uint64_t>(ofWindow_[Work::FlushedByte]);
    return {std::move(profile), after.dropped - beforeWindow_.dropped};
}

}  // namespace perdix::simulate
