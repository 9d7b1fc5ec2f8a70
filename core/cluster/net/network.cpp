#include "core/cluster/net/network.h"

#include <fmt/format.h>
#include <openssl/crypto.h>

#include <list>
#include <set>
#include <utility>

#include "core/cluster/net/poller.h"
#include "core/cluster/net/switchboard.h"

namespace perdix {
namespace {

constexpr std::size_t largestHello = 256;

struct Link {
    Socket socket;
    /// Unset until the other end has said Hello.
    std::optional<NodeId> peer;
    ByteQueue inbox;
    TrafficTally tally;
    /// It has bytes that flow control does not admit, so the poller is not to report them.
    bool muted = false;
    bool hasArrivals = false;
    bool waitsToWrite = false;
    bool ended = false;
};

struct Peer {
    Port port = 0;
    /// Where two peers dial each other at once there are two links, and each keeps to one for writing.
    Link* link = nullptr;
    WireOutbox outbox;
    TrafficTally tally;
    /// Set while there are unflushed frames: how many bytes of the outbox come before them.
    std::optional<std::size_t> flushed;
    bool gone = false;
};

}  // namespace

class Network::State {
public:
    State(NodeId self, std::size_t peerCount, std::string secret, const FlowLimits& limits)
        : flow(self, limits),
          switchboard(limits.systemBuffer),
          self_(self),
          secret_(std::move(secret)),
          limits_(limits),
          peers_(peerCount) {
        poller_.add(switchboard.descriptor(), nullptr);
    }

    void setPort(NodeId id, Port port) { peers_[id].port = port; }
    std::size_t backlog(NodeId id) const { return id == self_ ? ownInbox_.size() : peers_[id].outbox.size(); }

    WireOutbox& outbox(NodeId to) {
        Peer& peer = peers_[to];
        if (!peer.flushed) {
            peer.flushed = peer.outbox.size();
            toFlush_.push_back(to);
        }
        return peer.outbox;
    }

    void flush() {
        if (toFlush_.empty()) return;
        now_ = Clock::now();
        while (!toFlush_.empty()) {
            const NodeId id = toFlush_.back();
            toFlush_.pop_back();
            flushTo(id);
        }
    }

    void deliverOwn(FrameReceiver& receiver) {
        if (!peers_[self_].flushed || !flow.admits(self_)) return;
        std::erase(toFlush_, self_);
        flushTo(self_);
        takeOwn(receiver, limits_.read);
    }

    void discardUnflushed() {
        for (const NodeId id : toFlush_) peers_[id].outbox.frames().truncate(*peers_[id].flushed);
        ownInbox_.clear();
        flow.noteBacklog(self_, 0, true, now_);
    }

    void wait(Instant deadline, Instant deadlineIfHeld) {
        now_ = Clock::now();
        if (const std::optional<Instant> review = flow.beginTurn(now_)) deadline = std::min(*review, deadlineIfHeld);
        std::erase_if(muted_, [this](Link* link) { return unmute(*link); });
        const bool hasOwn = !ownInbox_.empty() && flow.admits(self_);
        if (hasOwn || !arrivals_.empty() || !lost_.empty() || !abandoned_.empty()) deadline = now_;

        bool isCalled = false;
        for (const epoll_event& event : poller_.wait(now_, deadline)) {
            if (auto* link = static_cast<Link*>(event.data.ptr)) {
                serve(*link, event.events);
            } else {
                isCalled = true;
            }
        }
        if (!isCalled) return;
        while (std::optional<Socket> socket = switchboard.accept()) adopt(std::move(*socket));
    }

    Delivery deliver(FrameReceiver& receiver, std::size_t budget) {
        const bool hasOwn = !ownInbox_.empty() && flow.admits(self_);
        const std::size_t senders = arrivals_.size() + (hasOwn ? 1 : 0);
        const std::size_t share = std::max<std::size_t>(budget / std::max<std::size_t>(senders, 1), 1);
        Delivery delivery;
        if (hasOwn) {
            delivery.bytes = takeOwn(receiver, std::min(share, limits_.read));
            delivery.leftSome = share < limits_.read && !ownInbox_.empty();
        }
        for (std::size_t index = arrivals_.size(); index-- > 0;) {
            Link& link = *arrivals_[index];
            if (!link.peer) identify(link);
            if (link.peer) delivery.bytes += deliverFrom(*link.peer, link.inbox, link.tally, share, receiver);
            if (link.peer && firstFrame(link.inbox.bytes())) {
                delivery.leftSome = true;
                continue;
            }
            link.hasArrivals = false;
            arrivals_.erase(arrivals_.begin() + static_cast<std::ptrdiff_t>(index));
            if (link.ended) close(link);
        }
        for (const NodeId id : std::exchange(abandoned_, {})) receiver.abandoned(id);
        for (const NodeId id : std::exchange(lost_, {})) receiver.disconnected(id);
        return delivery;
    }

    FlowControl flow;
    Switchboard switchboard;
    TrafficCount sent;
    TrafficCount received;

private:
    void flushTo(NodeId id) {
        Peer& peer = peers_[id];
        ByteQueue& frames = peer.outbox.frames();
        std::string_view added = frames.bytes().substr(*std::exchange(peer.flushed, std::nullopt));
        while (const std::optional<Frame> frame = firstFrame(added)) {
            peer.tally.addFrame(*frame, frame->size(), sent);
            added.remove_prefix(frame->size());
        }
        if (id == self_) {
            ownInbox_.append(frames.bytes());
            frames.clear();
        } else {
            send(id);
        }
        flow.noteBacklog(id, backlog(id), false, now_);
        if (backlog(id) > limits_.ceiling) overflow(id);
    }

    std::size_t takeOwn(FrameReceiver& receiver, std::size_t share) {
        const std::size_t bytes = deliverFrom(self_, ownInbox_, ownTally_, share, receiver);
        flow.noteBacklog(self_, ownInbox_.size(), true, now_);
        return bytes;
    }

    Link& adopt(Socket socket) {
        Link& link = links_.emplace_back(Link{std::move(socket)});
        poller_.add(link.socket.native_handle(), &link);
        return link;
    }

    void watch(Link& link) { poller_.change(link.socket.native_handle(), &link, !link.muted, link.waitsToWrite); }

    bool unmute(Link& link) {
        if (!flow.admits(*link.peer)) return false;
        link.muted = false;
        watch(link);
        return true;
    }

    void serve(Link& link, std::uint32_t events) {
        if ((events & EPOLLOUT) != 0) {
            now_ = Clock::now();
            write(*link.peer);
        }
        // The poller reports a broken link even if it is muted, and no more can come than the system holds.
        const bool isBroken = (events & (EPOLLHUP | EPOLLERR)) != 0;
        if ((events & EPOLLIN) == 0 && !isBroken) return;
        if (isBroken || !link.peer || flow.admits(*link.peer)) return read(link);
        link.muted = true;
        muted_.push_back(&link);
        watch(link);
    }

    void read(Link& link) {
        if (link.hasArrivals && link.inbox.size() >= limits_.read) return;
        std::error_code error;
        const std::size_t count =
            link.socket.read_some(asio::buffer(link.inbox.prepare(limits_.read), limits_.read), error);
        link.inbox.commit(count);
        if (count > 0) link.tally.addCall(received);
        if (error && error != asio::error::would_block) link.ended = true;
        if (!std::exchange(link.hasArrivals, true)) arrivals_.push_back(&link);
    }

    void dial(NodeId id) {
        Peer& peer = peers_[id];
        std::optional<Socket> socket = switchboard.dial(peer.port);
        if (!socket) return lose(id);
        peer.link = &adopt(std::move(*socket));
        peer.link->peer = id;

        ByteQueue opening;
        control::write(opening, control::Hello{self_.index, secret_});
        opening.append(peer.outbox.frames().bytes());
        peer.outbox.frames() = std::move(opening);
    }

    void send(NodeId id) {
        Peer& peer = peers_[id];
        if (!peer.link && !peer.gone) dial(id);
        if (peer.gone) return peer.outbox.frames().clear();
        // Before a verdict on the peer, the system is asked whether it has room after all.
        if (!peer.link->waitsToWrite || peer.outbox.size() > limits_.ceiling) write(id);
    }

    void write(NodeId id) {
        Peer& peer = peers_[id];
        ByteQueue& frames = peer.outbox.frames();
        std::error_code error;
        const std::size_t count = peer.link->socket.write_some(asio::buffer(frames.bytes()), error);
        frames.consume(count);
        if (count > 0) peer.tally.addCall(sent);
        peer.tally.shareOut(sent);
        // Reading from the link will report that the peer is gone.
        if (error && error != asio::error::would_block) frames.clear();
        flow.noteBacklog(id, frames.size(), count > 0, now_);
        if (std::exchange(peer.link->waitsToWrite, !frames.empty()) != !frames.empty()) watch(*peer.link);
    }

    void overflow(NodeId id) {
        if (!flow.isStopped(id, now_)) {
            throw std::runtime_error(
                fmt::format("over {} MiB of its messages wait for one receiver; one tick sends that much, or messages "
                            "multiply in a cycle",
                            limits_.ceiling >> 20));
        }
        dropMessagesTo(id);
        abandoned_.push_back(id);
    }

    void identify(Link& link) {
        try {
            const std::optional<Frame> frame = firstFrame(link.inbox.bytes(), largestHello);
            if (!frame) return;
            const auto hello = control::read<control::Hello>(*frame);
            if (hello.sender >= peers_.size() || hello.secret.size() != secret_.size() ||
                CRYPTO_memcmp(hello.secret.data(), secret_.data(), secret_.size()) != 0) {
                throw WireError("a stranger has connected");
            }
            link.inbox.consume(frame->size());
            link.peer = NodeId(hello.sender);
            if (!peers_[*link.peer].link) peers_[*link.peer].link = &link;
        } catch (const WireError&) {
            link.ended = true;
        }
    }

    /// Hands over whole frames, and last a part of one, until they make up the share. Returns their bytes.
    std::size_t deliverFrom(NodeId from, ByteQueue& inbox, TrafficTally& tally, std::size_t share,
                            FrameReceiver& receiver) {
        std::size_t taken = 0;
        while (taken < share) {
            std::optional<Frame> frame = firstFrame(inbox.bytes());
            if (!frame) break;
            const std::size_t length = frame->payload.size();
            if (frame->carriesRows() && length > share - taken) {
                frame->payload = frame->payload.substr(0, receiver.firstRows(*frame, share - taken));
            }
            receiver.received(from, *frame);
            const std::size_t consumed = consumeFrame(inbox, *frame, length - frame->payload.size());
            tally.addFrame(*frame, consumed, received);
            taken += consumed;
        }
        tally.shareOut(received);
        return taken;
    }

    void close(Link& link) {
        const std::optional<NodeId> id = link.peer;
        if (id && peers_[*id].link == &link) peers_[*id].link = nullptr;
        poller_.remove(link.socket.native_handle());
        std::erase(muted_, &link);
        links_.remove_if([&link](const Link& other) { return &other == &link; });
        if (id) lose(*id);
    }

    void lose(NodeId id) {
        dropMessagesTo(id);
        if (reportedLost_.insert(id).second) lost_.push_back(id);
    }

    void dropMessagesTo(NodeId id) {
        Peer& peer = peers_[id];
        peer.gone = true;
        peer.outbox = {};
        if (peer.flushed) peer.flushed = 0;
        flow.noteBacklog(id, 0, false, now_);
    }

    NodeId self_;
    std::string secret_;
    FlowLimits limits_;
    Poller poller_;
    std::list<Link> links_;
    IdVector<NodeId, Peer> peers_;
    ByteQueue ownInbox_;
    TrafficTally ownTally_;
    /// Read when a wait or a flush begins.
    Instant now_;
    std::vector<NodeId> toFlush_;
    std::vector<NodeId> lost_;
    std::set<NodeId> reportedLost_;
    std::vector<NodeId> abandoned_;
    /// The links that have been read, and not delivered to their last whole frame.
    std::vector<Link*> arrivals_;
    std::vector<Link*> muted_;
};

Network::Network(NodeId self, std::size_t peerCount, std::string secret, const FlowLimits& limits)
    : state_(std::make_unique<State>(self, peerCount, std::move(secret), limits)) {}

Network::~Network() = default;

Port Network::port() const {
    return state_->switchboard.port();
}

void Network::setPort(NodeId peer, Port port) {
    state_->setPort(peer, port);
}

void Network::setOrder(const std::vector<NodeId>& order) {
    state_->flow.setOrder(order);
}

WireOutbox& Network::outbox(NodeId to) {
    return state_->outbox(to);
}

void Network::flush() {
    state_->flush();
}

void Network::discardUnflushed() {
    state_->discardUnflushed();
}

std::size_t Network::backlog(NodeId peer) const {
    return state_->backlog(peer);
}

void Network::wait(Instant deadline, Instant deadlineIfHeld) {
    state_->wait(deadline, deadlineIfHeld);
}

bool Network::isHeld() const {
    return state_->flow.isHeld();
}

Delivery Network::deliver(FrameReceiver& receiver, std::size_t budget) {
    return state_->deliver(receiver, budget);
}

void Network::deliverOwn(FrameReceiver& receiver) {
    state_->deliverOwn(receiver);
}

TrafficCount& Network::sent() {
    return state_->sent;
}

TrafficCount& Network::received() {
    return state_->received;
}

}  // namespace perdix
