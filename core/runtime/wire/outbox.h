#pragma once

#include <span>

#include "core/runtime/wire/frame.h"

namespace perdix::runtime {

/// The frames for one peer. Rows of one channel that follow each other share a frame.
class WireOutbox {
public:
    /// Short enough that a receiver can start on a long run of rows before all of it has come.
    static constexpr std::size_t longestRun = std::size_t{8} << 10;

    std::size_t size() const { return queue_.size(); }

    /// For appending other frames, and for taking bytes away. The next row starts a frame of its own.
    ByteQueue& frames() {
        runRoom_ = 0;
        return queue_;
    }

    /// Room for one row, which the caller must fill at once.
    char* addRow(FrameKind kind, ChannelId channel, std::size_t size) {
        const std::uint32_t tag = frameTag(kind, channel);
        // A row without columns has only its frame to show for itself.
        if (tag != runTag_ || size > runRoom_ || size == 0) startRun(tag, size);
        char* row = queue_.prepare(size);
        queue_.commit(size);
        runRoom_ -= size;
        queue_.overwrite(runStart_, static_cast<std::uint32_t>(queue_.size() - runStart_ - frameHeaderSize));
        return row;
    }

    /// The same for a message to an outside client.
    char* addAddressedRow(NodeId client, ChannelId channel, std::size_t size) {
        return putNumber(addRow(FrameKind::Addressed, channel, sizeof client.index + size), client.index);
    }

    /// For a writer of many rows: room for a frame's payload, of at least so many bytes. Nothing else may touch the
    /// outbox until `endFrame` has said how many of them were filled.
    std::span<char> beginFrame(std::size_t least) {
        checkPayloadSize(least);
        const std::size_t room = std::max(longestRun, least);
        return {frames().prepare(frameHeaderSize + room) + frameHeaderSize, room};
    }
    void endFrame(FrameKind kind, ChannelId channel, std::size_t filled) {
        queue_.put(std::uint64_t{frameTag(kind, channel)} << 32 | filled);
        queue_.commit(filled);
    }

private:
    void startRun(std::uint32_t tag, std::size_t firstRow) {
        checkPayloadSize(firstRow);
        runTag_ = tag;
        runStart_ = queue_.size();
        runRoom_ = std::max(longestRun, firstRow);
        queue_.put(std::uint64_t{tag} << 32);
    }

    ByteQueue queue_;
    std::uint32_t runTag_ = 0;
    std::size_t runStart_ = 0;
    std::size_t runRoom_ = 0;
};

}  // namespace perdix::runtime
