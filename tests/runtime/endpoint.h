#pragma once

#include <string>
#include <vector>

#include "core/runtime/net/transport.h"

namespace perdix::test {

inline void appendMessage(runtime::ByteQueue& out, std::string_view payload) {
    runtime::appendFrame(out, runtime::FrameKind::Message, ChannelId(5), [&] { out.append(payload); });
}

/// One end of a network of four, which keeps what it hears.
struct Endpoint : runtime::FrameReceiver {
    explicit Endpoint(int self, const std::string& secret = "secret", const runtime::FlowLimits& limits = {},
                      runtime::Incarnation incarnation = {})
        : id(self), transport(id, 4, secret, limits, Contact{}, incarnation) {}

    void received(NodeId /*from*/, const runtime::Frame& frame) override { heard.emplace_back(frame.payload); }
    void disconnected(NodeId peer) override { lost.push_back(peer); }
    void abandoned(NodeId peer) override { givenUp.push_back(peer); }

    void send(NodeId to, std::string_view payload) { appendMessage(transport.outboxes().to(to).frames(), payload); }
    void turn(Duration longestWait = std::chrono::milliseconds(1)) {
        transport.flush();
        const Instant deadline = Clock::now() + longestWait;
        transport.wait(deadline, deadline);
        transport.deliver(*this);
    }

    NodeId id;
    runtime::Transport transport;
    std::vector<std::string> heard;
    std::vector<NodeId> lost;
    std::vector<NodeId> givenUp;
};

}  // namespace perdix::test
