#include "core/runtime/compiled/handler_node.h"

#include "core/engine/partition_hash.h"

namespace perdix::runtime::compiled {

std::uint64_t hashOfView(std::string_view bytes) {
    return engine::hashOfBytes(bytes);
}

HandlerNode::HandlerNode(const HandlerPorts& ports)
    : BuiltIns(ports.engine.store()),
      ports_(ports),
      directBelow_(ports.executable.channels().size(), static_cast<std::uint32_t>(ports.peers.size())),
      conclusions_(ports.engine.ruleCounters().size()),
      additions_(store().tables.size()) {
    for (const ChannelId channel : ports.indirect) directBelow_[channel] = 0;
    for (const NodeId id : ports.peers.ids()) frames_.add({id});
    for (const NodeId peer : ports.peers) frameTo_.add(&frames_[peer]);
}

void HandlerNode::beginFrame(OpenFrame& frame, ChannelId channel, std::size_t least) {
    frame.begin ? endFrame(frame) : openFrames_.push_back(&frame);
    const std::span<char> room = ports_.outboxes.to(frame.peer).beginFrame(least);
    frame = {frame.peer, channel, room.data(), room.data(), room.data() + room.size()};
}

void HandlerNode::endFrame(OpenFrame& frame) {
    ports_.outboxes.to(frame.peer)
        .endFrame(FrameKind::Message, frame.channel, static_cast<std::size_t>(frame.next - frame.begin));
    ports_.facts[frame.channel].sent += frame.rows;
    frame = {frame.peer};
}

void HandlerNode::endFrames() {
    for (OpenFrame* frame : openFrames_) endFrame(*frame);
    openFrames_.clear();
}

Address HandlerNode::address(const std::string& component, int instance, int partition) const {
    return engine::compiled::cellOf<Address>(store().deployment.wordOf({component, instance, partition}).value());
}

const Rule& HandlerNode::ruleAt(std::size_t position) const {
    return ports_.executable.program().component(*store().deployment[ports_.self].component).rules[position];
}

void HandlerNode::fail(std::size_t rule, const engine::compiled::Calculation& failed) const {
    store().fail(ruleAt(rule), failed.fault.value());
}

void HandlerNode::fail(std::size_t rule, engine::PastLimit past) const {
    store().fail(ruleAt(rule), past);
}

bool HandlerNode::passAdditionsOn() {
    if (extended_.empty()) return false;
    for (const engine::TableId table : extended_) {
        Additions& additions = additions_[table];
        engine::Heap& heap = store().heap;
        if (heap.isLarge()) {
            for (const auto& [cell, bytes] : additions.views) heap.prefetch(bytes);
        }
        for (const auto& [cell, bytes] : additions.views) additions.cells[cell] = heap.intern(bytes);
        additions.views.clear();
        ports_.engine.addFacts(table, additions.cells, std::exchange(additions.count, 0));
        additions.cells.clear();
        if (additions.distinct) additions.distinct->clear();
    }
    extended_.clear();
    return true;
}

}  // namespace perdix::runtime::compiled
