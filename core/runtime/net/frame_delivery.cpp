#include "core/runtime/net/frame_delivery.h"

namespace perdix::runtime {

std::size_t deliverFrames(NodeId from, ByteQueue& inbox, std::size_t share, FrameReceiver& receiver,
                          TrafficTally& tally, TrafficCount& count) {
    std::size_t taken = 0;
    while (taken < share) {
        std::optional<Frame> frame = firstFrame(inbox.bytes());
        if (!frame || frame->kind == FrameKind::DeliveryTime) break;
        const std::size_t length = frame->payload.size();
        if (frame->carriesRows() && length > share - taken)
            frame->payload = frame->payload.substr(0, receiver.firstRows(*frame, share - taken));
        receiver.received(from, *frame);
        const std::size_t consumed = consumeFrame(inbox, *frame, length - frame->payload.size());
        tally.addFrame(*frame, consumed, count);
        taken += consumed;
    }
    tally.shareOut(count);
    return taken;
}

}  // namespace perdix::runtime
