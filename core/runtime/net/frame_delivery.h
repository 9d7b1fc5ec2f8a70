// Hands the frames that have come from a peer to whoever takes them, in a real process and in virtual time alike.
#pragma once

#include "core/runtime/net/traffic.h"

namespace perdix::runtime {

class FrameReceiver {
public:
    virtual ~FrameReceiver() = default;
    /// The payload is valid during the call only. If it throws, the next receiver gets the frame again.
    virtual void received(NodeId from, const Frame& frame) = 0;
    /// The peer is gone. What is sent to it from now on is dropped, until it restarts.
    virtual void disconnected(NodeId peer) = 0;
    /// The peer is stopped, and its backlog has reached the ceiling. That, and what is sent to it later, is dropped.
    virtual void abandoned(NodeId /*peer*/) {}
    /// The length of the fewest first rows that make up `wanted` bytes. Without it, frames are never split.
    virtual std::size_t firstRows(const Frame& frame, std::size_t /*wanted*/) { return frame.payload.size(); }
};

struct Delivery {
    std::size_t bytes = 0;
    /// More had arrived than the budget allowed.
    bool leftSome = false;
    /// All that was read from some peer is used up, and it has sent more. To go on without it would leave it behind.
    bool mustRead = false;
};

/// Hands over whole frames, and last a part of one, until they make up the share. Counts them, and returns their bytes.
std::size_t deliverFrames(NodeId from, ByteQueue& inbox, std::size_t share, FrameReceiver& receiver,
                          TrafficTally& tally, TrafficCount& count);

}  // namespace perdix::runtime
