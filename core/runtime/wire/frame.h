// Every connection carries frames: the payload's length in 4 bytes, the kind in 1, a channel in 3, and the payload.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "core/engine/word.h"
#include "core/runtime/wire/bytes.h"

namespace perdix::runtime {

enum class FrameKind : std::uint8_t {
    /// Rows of one channel.
    Message,
    /// The same, for messages that stay true and were sent before.
    Repeat,
    // These are described in control.h.
    Hello,
    Listening,
    Setup,
    Ready,
    Start,
    Probe,
    Status,
    OpenWindow,
    CloseWindow,
    Report,
    ProblemReport,
    DeliveryTime,
    Ping,
    Heartbeat,
    Directory,
    // And these in deploy/agent_protocol.h.
    Registration,
    Assignment,
    ActionRequest,
    ActionReply,
    // These serve the check of properties, and are in control.h too.
    LogicalTime,
    SightingsRequest,
    Sighting,
    SightingsEnd,
    // These make a lossy link reliable, and are described in driver/resender.cpp.
    Numbered,
    Receipt,
    /// Rows for outside clients. Each starts with its client's address.
    Addressed,
    // These are for a served program too, and are in control.h.
    DroppedInput,
    AbandonedPeer,
    NextWindow,
};

inline constexpr FrameKind lastFrameKind = FrameKind::NextWindow;
inline constexpr std::size_t frameHeaderSize = 8;
inline constexpr std::size_t largestPayload = std::size_t{64} << 20;

struct Frame {
    FrameKind kind = FrameKind::Message;
    ChannelId channel;
    std::string_view payload;

    bool carriesRows() const { return kind == FrameKind::Message || kind == FrameKind::Repeat; }
    std::size_t size() const { return frameHeaderSize + payload.size(); }
};

inline std::uint32_t frameTag(FrameKind kind, ChannelId channel) {
    return channel.index << 8 | static_cast<std::uint8_t>(kind);
}

inline void checkPayloadSize(std::size_t size) {
    if (size > largestPayload) throwWireError("a message is larger than 64 MiB");
}

/// Appends a frame whose payload is what `writePayload` appends.
template <class WritePayload>
void appendFrame(ByteQueue& out, FrameKind kind, ChannelId channel, WritePayload writePayload) {
    const std::size_t start = out.size();
    out.put(std::uint64_t{frameTag(kind, channel)} << 32);
    writePayload();
    const std::size_t length = out.size() - start - frameHeaderSize;
    checkPayloadSize(length);
    out.overwrite(start, static_cast<std::uint32_t>(length));
}

/// The frame that the bytes start with, or nothing if some of it is still to come. Throws WireError on a bad header.
inline std::optional<Frame> firstFrame(std::string_view bytes, std::size_t longestPayload = largestPayload) {
    if (bytes.size() < frameHeaderSize) return std::nullopt;
    ByteReader reader(bytes);
    const auto length = reader.get<std::uint32_t>();
    const auto tag = reader.get<std::uint32_t>();
    const auto kind = static_cast<FrameKind>(tag & 0xFF);
    if (length > longestPayload) throwWireError("a frame is too long");
    if (kind > lastFrameKind) throwWireError("a frame is of no known kind");
    if (reader.rest().size() < length) return std::nullopt;
    return Frame{kind, ChannelId(tag >> 8), reader.take(length)};
}

/// Takes a frame off the queue's front, or the first part of one, and returns how much shorter the queue is. The `left`
/// bytes that remain of the payload get a header of their own, in place.
inline std::size_t consumeFrame(ByteQueue& queue, const Frame& taken, std::size_t left) {
    const std::size_t consumed = left == 0 ? taken.size() : taken.payload.size();
    queue.consume(consumed);
    if (left > 0) queue.overwrite(0, std::uint64_t{frameTag(taken.kind, taken.channel)} << 32 | left);
    return consumed;
}

}  // namespace perdix::runtime
