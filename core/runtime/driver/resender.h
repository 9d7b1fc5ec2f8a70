// Makes a link reliable that may lose messages. The sender numbers each message, and keeps it until a receipt names it.
// The receiver takes each number once, in whatever order they come.
//
// Connections keep their order. So once a receipt shows that a transmission has arrived, every earlier one that it does
// not name was lost, and is repeated at once. If no receipt comes, only the oldest message is repeated, after a pause
// that doubles. Its receipt then brings on the others, so a slow peer is not flooded.
//
// The two ends are in one fault domain. They restart together, and no frame passes from an old incarnation to a new
// one, so both start again from the number 0.
#pragma once

#include <list>
#include <map>
#include <set>

#include "core/runtime/clock.h"
#include "core/runtime/driver/message_loss.h"
#include "core/runtime/wire/outboxes.h"

namespace perdix::runtime {

class Resender {
public:
    /// Every transmission and every receipt may be lost. Both must outlive it.
    Resender(Outboxes& outboxes, MessageLoss& loss) : outboxes_(outboxes), loss_(loss) {}

    void send(NodeId to, ChannelId channel, std::string row, Instant now);
    /// Takes a `Numbered` frame. Gives the message in it, unless that has come before.
    std::optional<Frame> take(NodeId from, const Frame& numbered);
    void takeReceipt(NodeId from, const Frame& receipt, Instant now);
    /// The peer is dead, so nothing more is kept for it.
    void giveUp(NodeId peer);

    /// Sends the receipts that are owed, and repeats what is overdue. Returns when it next has to.
    Instant endTurn(Instant now);

private:
    using Link = std::pair<NodeId, ChannelId>;

    struct Unacknowledged {
        std::uint64_t number = 0;
        std::string row;
        /// Counts the link's transmissions, repeats too.
        std::uint64_t transmission = 0;
    };

    struct Outgoing {
        /// In the order of their last transmissions.
        std::list<Unacknowledged> waiting;
        std::uint64_t numbers = 0;
        std::uint64_t transmissions = 0;
        Duration pause{};
        Instant due;
    };

    struct Incoming {
        /// All numbers below this one have come, and of the others these.
        std::uint64_t firstMissing = 0;
        std::set<std::uint64_t> beyond;
        std::uint64_t lastTransmission = 0;
        bool owesReceipt = false;
    };

    void transmit(Link link, Outgoing& outgoing, Unacknowledged& message);
    void repeatOldest(Link link, Outgoing& outgoing);
    void sendReceipt(Link link, const Incoming& incoming);

    Outboxes& outboxes_;
    MessageLoss& loss_;
    std::map<Link, Outgoing> outgoing_;
    std::map<Link, Incoming> incoming_;
    std::set<NodeId> dead_;
};

}  // namespace perdix::runtime
