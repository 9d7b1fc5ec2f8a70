#pragma once

#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "core/runtime/wire/control_codec.h"
#include "core/runtime/wire/outbox.h"

namespace perdix::runtime {

/// One process's outgoing frames, by peer. The process is its own peer too.
///
/// A sender writes its frames here, and whoever carries them reads them in place, so nothing is copied between the two.
/// No frame may leave before it is flushed.
class Outboxes {
public:
    explicit Outboxes(std::size_t peerCount) : entries_(peerCount) {}

    /// Where to append frames for the peer. Ask anew after each flush.
    WireOutbox& to(NodeId peer) {
        Entry& entry = entries_[peer];
        if (!entry.flushedBytes) {
            entry.flushedBytes = entry.outbox.size();
            unflushed_.push_back(peer);
        }
        return entry.outbox;
    }
    template <class Message>
    void tell(NodeId peer, const Message& message) {
        control::write(to(peer).frames(), message);
    }

    bool hasUnflushed() const { return !unflushed_.empty(); }
    bool hasUnflushed(NodeId peer) const { return entries_[peer].flushedBytes.has_value(); }
    /// Calls `carry(peer, offset)` for each peer with new frames, which begin at that offset of its `queue`.
    template <class Carry>
    void flush(Carry carry) {
        while (!unflushed_.empty()) {
            const NodeId peer = unflushed_.back();
            unflushed_.pop_back();
            carry(peer, markFlushed(peer));
        }
    }
    /// Flushes one peer, which must have new frames, and returns their offset.
    std::size_t flushOnly(NodeId peer) {
        std::erase(unflushed_, peer);
        return markFlushed(peer);
    }
    std::size_t unflushedBytes() const {
        std::size_t bytes = 0;
        for (const NodeId peer : unflushed_) bytes += size(peer) - *entries_[peer].flushedBytes;
        return bytes;
    }
    /// How far each peer's unflushed frames go.
    using Mark = std::vector<std::pair<NodeId, std::size_t>>;
    void mark(Mark& mark) {
        mark.clear();
        for (const NodeId peer : unflushed_) mark.emplace_back(peer, queue(peer).size());
    }
    /// Takes back the frames since the mark. Nothing may have been flushed since.
    void discardSince(const Mark& mark) {
        for (const NodeId peer : std::span(unflushed_).subspan(mark.size())) discardUnflushed(peer);
        for (const auto& [peer, size] : mark) queue(peer).truncate(size);
    }
    void discardUnflushed() {
        for (const NodeId peer : unflushed_) discardUnflushed(peer);
    }
    void discardUnflushed(NodeId peer) {
        if (hasUnflushed(peer)) queue(peer).truncate(*entries_[peer].flushedBytes);
    }

    /// The carrier consumes from it what has left.
    ByteQueue& queue(NodeId peer) { return entries_[peer].outbox.frames(); }
    std::size_t size(NodeId peer) const { return entries_[peer].outbox.size(); }
    /// Drops all frames for the peer, and frees their memory.
    void drop(NodeId peer) {
        Entry& entry = entries_[peer];
        entry.outbox = {};
        if (entry.flushedBytes) entry.flushedBytes = 0;
    }

private:
    struct Entry {
        WireOutbox outbox;
        /// Set while there are unflushed frames, to the number of bytes that come before them.
        std::optional<std::size_t> flushedBytes;
    };

    std::size_t markFlushed(NodeId peer) { return *std::exchange(entries_[peer].flushedBytes, std::nullopt); }

    IdVector<NodeId, Entry> entries_;
    std::vector<NodeId> unflushed_;
};

}  // namespace perdix::runtime
