// A `Numbered` frame holds the message's number, that of the transmission, and one row. A `Receipt` holds the last
// transmission that has come, the first number that is missing, and the later numbers that are not. Each takes 8 bytes.
#include "core/runtime/driver/resender.h"

#include <utility>

namespace perdix::runtime {
namespace {

constexpr Duration shortestResendPause = std::chrono::milliseconds(2);
constexpr Duration longestResendPause = std::chrono::milliseconds(100);

}  // namespace

void Resender::send(NodeId to, ChannelId channel, std::string row, Instant now) {
    if (dead_.contains(to)) return;
    Outgoing& outgoing = outgoing_[{to, channel}];
    if (outgoing.waiting.empty()) {
        outgoing.pause = shortestResendPause;
        outgoing.due = now + outgoing.pause;
    }
    transmit({to, channel}, outgoing,
             outgoing.waiting.emplace_back(Unacknowledged{outgoing.numbers++, std::move(row)}));
}

void Resender::transmit(Link link, Outgoing& outgoing, Unacknowledged& message) {
    message.transmission = ++outgoing.transmissions;
    if (loss_.drops(link.second)) return;
    ByteQueue& out = outboxes_.to(link.first).frames();
    appendFrame(out, FrameKind::Numbered, link.second, [&] {
        out.put(message.number);
        out.put(message.transmission);
        out.append(message.row);
    });
}

void Resender::repeatOldest(Link link, Outgoing& outgoing) {
    outgoing.waiting.splice(outgoing.waiting.end(), outgoing.waiting, outgoing.waiting.begin());
    transmit(link, outgoing, outgoing.waiting.back());
}

std::optional<Frame> Resender::take(NodeId from, const Frame& numbered) {
    ByteReader reader(numbered.payload);
    const auto number = reader.get<std::uint64_t>();
    Incoming& incoming = incoming_[{from, numbered.channel}];
    incoming.lastTransmission = reader.get<std::uint64_t>();
    incoming.owesReceipt = true;
    if (number < incoming.firstMissing || !incoming.beyond.insert(number).second) return std::nullopt;
    while (incoming.beyond.erase(incoming.firstMissing) > 0) ++incoming.firstMissing;
    return Frame{FrameKind::Message, numbered.channel, reader.rest()};
}

void Resender::sendReceipt(Link link, const Incoming& incoming) {
    if (loss_.drops(link.second)) return;
    ByteQueue& out = outboxes_.to(link.first).frames();
    appendFrame(out, FrameKind::Receipt, link.second, [&] {
        out.put(incoming.lastTransmission);
        out.put(incoming.firstMissing);
        for (const std::uint64_t number : incoming.beyond) out.put(number);
    });
}

void Resender::takeReceipt(NodeId from, const Frame& receipt, Instant now) {
    ByteReader reader(receipt.payload);
    const auto lastTransmission = reader.get<std::uint64_t>();
    const auto firstMissing = reader.get<std::uint64_t>();
    std::set<std::uint64_t> beyond;
    while (!reader.rest().empty()) beyond.insert(beyond.end(), reader.get<std::uint64_t>());
    const auto known = outgoing_.find({from, receipt.channel});
    if (known == outgoing_.end()) return;
    Outgoing& outgoing = known->second;
    if (lastTransmission > outgoing.transmissions) throwWireError("a receipt is for a message that was never sent");
    while (!outgoing.waiting.empty() && outgoing.waiting.front().transmission <= lastTransmission) {
        const std::uint64_t number = outgoing.waiting.front().number;
        if (number < firstMissing || beyond.contains(number)) {
            outgoing.waiting.pop_front();
        } else {
            repeatOldest(known->first, outgoing);
        }
    }
    outgoing.pause = shortestResendPause;
    outgoing.due = now + outgoing.pause;
}

void Resender::giveUp(NodeId peer) {
    dead_.insert(peer);
    std::erase_if(outgoing_, [peer](const auto& entry) { return entry.first.first == peer; });
}

Instant Resender::endTurn(Instant now) {
    for (auto& [link, incoming] : incoming_) {
        if (std::exchange(incoming.owesReceipt, false)) sendReceipt(link, incoming);
    }
    Instant next = Instant::max();
    for (auto& [link, outgoing] : outgoing_) {
        if (outgoing.waiting.empty()) continue;
        if (outgoing.due <= now) {
            repeatOldest(link, outgoing);
            outgoing.pause = std::min(2 * outgoing.pause, longestResendPause);
            outgoing.due = now + outgoing.pause;
        }
        next = std::min(next, outgoing.due);
    }
    return next;
}

}  // namespace perdix::runtime
