#include "core/runtime/net/transport.h"

#include <fmt/format.h>

#include <list>
#include <set>
#include <utility>

#include "core/language/failure.h"
#include "core/runtime/net/acceptor.h"
#include "core/runtime/net/fair_queue.h"
#include "core/runtime/net/link_delay.h"

namespace perdix::runtime {

class Transport::State {
public:
    State(Party self, std::size_t peerCount, std::string secret, const FlowLimits& limits, const Contact& own)
        : outboxes(peerCount),
          flow(self.id, limits),
          sockets(own, limits.systemBuffer),
          self_(self.id),
          limits_(limits),
          handshake_(self, peerCount, std::move(secret)),
          acceptor_(sockets, handshake_, peerCount),
          peers_(peerCount),
          queue_(peerCount) {
        // For each peer there may be two links, a pending connection and an agent's link.
        constexpr std::size_t otherUses = 512;
        allowDescriptors((4 * peerCount) + otherUses);
        poller_.add(acceptor_.descriptor(), nullptr);
    }

    void setContact(Party party, const Contact& contact) {
        if (meet(party)) peers_[party.id].contact = contact;
    }

    void stopAccepting() { poller_.remove(acceptor_.descriptor()); }
    void wakeOn(int descriptor) { poller_.add(descriptor, this); }
    std::size_t backlog(NodeId id) const { return id == self_ ? ownInbox_.size() : outboxes.size(id); }

    void flush() {
        if (!outboxes.hasUnflushed()) return;
        now_ = Clock::now();
        outboxes.flush([this](NodeId id, std::size_t offset) { carry(id, offset); });
    }

    void deliverOwn(FrameReceiver& receiver) {
        if (!outboxes.hasUnflushed(self_) || !flow.admits(self_)) return;
        carry(self_, outboxes.flushOnly(self_));
        takeOwn(receiver, limits_.read);
    }

    void discardUnflushed() {
        outboxes.discardUnflushed();
        ownInbox_.clear();
        flow.noteBacklog(self_, 0, true, now_);
    }

    void wait(Instant deadline, Instant deadlineIfBackpressured) {
        now_ = Clock::now();
        if (const std::optional<Instant> review = flow.beginTurn(now_))
            deadline = std::min(*review, deadlineIfBackpressured);
        deadline = std::min(deadline, endDelays());
        std::erase_if(muted_, [this](Link* link) { return unmute(*link); });
        const bool hasOwn = !ownInbox_.empty() && flow.admits(self_);
        if (hasOwn || !arrivals_.empty() || !lost_.empty() || !abandoned_.empty()) deadline = now_;

        bool hasNewConnections = false;
        for (const epoll_event& event :
             delayed_.empty() ? poller_.wait(now_, deadline) : poller_.waitPrecisely(now_, deadline)) {
            if (event.data.ptr == this) continue;
            if (auto* link = static_cast<Link*>(event.data.ptr)) {
                serve(*link, event.events);
            } else {
                hasNewConnections = true;
            }
        }
        if (!delayed_.empty()) {
            now_ = Clock::now();
            endDelays();
        }
        if (!hasNewConnections) return;
        for (auto& [peer, socket] : acceptor_.accept()) adopt(std::move(socket), peer).proven = true;
    }

    Delivery deliver(FrameReceiver& receiver, std::size_t budget) {
        const bool hasOwn = !ownInbox_.empty() && flow.admits(self_);
        queue_.begin(budget);
        if (hasOwn) queue_.join(self_);
        for (const Link* link : arrivals_) queue_.join(link->peer);
        Delivery delivery;
        if (hasOwn) {
            const std::size_t share = queue_.shareOf(self_);
            delivery.bytes = takeOwn(receiver, std::min(share, limits_.read));
            queue_.took(self_, delivery.bytes);
            delivery.leftSome = share < limits_.read && !ownInbox_.empty();
        }
        for (std::size_t index = arrivals_.size(); index-- > 0;) {
            Link& link = *arrivals_[index];
            if (!link.proven) checkAnswer(link);
            const std::size_t share = queue_.shareOf(link.peer);
            std::size_t taken = 0;
            while (link.proven && taken < share && delayed_.hasFrameDue(link))
                taken += deliverFrames(link.peer, link.inbox, share - taken, receiver, link.tally, received);
            queue_.took(link.peer, taken);
            delivery.bytes += taken;
            if (link.proven && delayed_.hasFrameDue(link)) {
                delivery.leftSome = true;
                continue;
            }
            link.hasArrivals = false;
            delivery.mustRead = delivery.mustRead || link.hasUnread;
            arrivals_.erase(arrivals_.begin() + static_cast<std::ptrdiff_t>(index));
            if (link.ended && !link.due) close(link);
        }
        for (const NodeId id : std::exchange(abandoned_, {})) receiver.abandoned(id);
        for (const NodeId id : std::exchange(lost_, {})) receiver.disconnected(id);
        return delivery;
    }

    Outboxes outboxes;
    FlowControl flow;
    SocketFactory sockets;
    Duration delay{};
    TrafficCount sent;
    TrafficCount received;

private:
    /// The frames from the offset on are new.
    void carry(NodeId id, std::size_t offset) {
        Peer& peer = peers_[id];
        ByteQueue& frames = outboxes.queue(id);
        if (delay > Duration::zero() && id != self_) stampDeliveryTime(frames, offset, now_ + delay);
        peer.tally.addFrames(frames.bytes().substr(offset), sent);
        if (id == self_) {
            ownInbox_.append(frames.bytes());
            frames.clear();
        } else {
            send(id);
        }
        flow.noteBacklog(id, backlog(id), false, now_);
        if (backlog(id) > limits_.ceiling) overflow(id);
    }

    Instant endDelays() {
        return delayed_.release(now_, [this](Link& link) { noteArrivals(link); });
    }

    void noteArrivals(Link& link) {
        if (!std::exchange(link.hasArrivals, true)) arrivals_.push_back(&link);
    }

    std::size_t takeOwn(FrameReceiver& receiver, std::size_t share) {
        const std::size_t bytes = deliverFrames(self_, ownInbox_, share, receiver, ownTally_, received);
        flow.noteBacklog(self_, ownInbox_.size(), true, now_);
        return bytes;
    }

    /// Takes note of a peer's incarnation, and returns whether it is the latest.
    bool meet(Party party) {
        Peer& peer = peers_[party.id];
        if (party.incarnation <= peer.incarnation) return party.incarnation == peer.incarnation;
        // The backlog may begin in the middle of a frame, so no other link can take it over.
        dropMessagesTo(party.id);
        Link* old = std::exchange(peer.link, nullptr);
        if (old && std::exchange(old->waitsToWrite, false)) watch(*old);
        peer.incarnation = party.incarnation;
        peer.gone = false;
        std::erase(lost_, party.id);
        reportedLost_.erase(party.id);
        return true;
    }

    Link& adopt(Socket socket, Party party) {
        Link& link = links_.emplace_back(Link{std::move(socket), party.id, party.incarnation});
        if (meet(party) && !peers_[party.id].link) peers_[party.id].link = &link;
        poller_.add(link.socket.native_handle(), &link);
        return link;
    }

    void watch(Link& link) { poller_.change(link.socket.native_handle(), &link, !link.muted, link.waitsToWrite); }

    bool admits(const Link& link) const { return !link.due && flow.admits(link.peer); }

    bool unmute(Link& link) {
        if (!admits(link)) return false;
        link.muted = false;
        watch(link);
        return true;
    }

    void serve(Link& link, std::uint32_t events) {
        if ((events & EPOLLOUT) != 0) {
            now_ = Clock::now();
            write(link.peer);
        }
        // The poller reports a broken link even if it is muted, and no more can come than the system holds.
        const bool isBroken = (events & (EPOLLHUP | EPOLLERR)) != 0;
        if ((events & EPOLLIN) == 0 && !isBroken) return;
        if (isBroken) delayed_.releaseEarly(link);
        if (isBroken || admits(link)) return read(link);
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
        link.hasUnread = count == limits_.read;
        if (count > 0) link.tally.addCall(received);
        if (error && error != asio::error::would_block) link.ended = true;
        noteArrivals(link);
    }

    void dial(NodeId id) {
        std::optional<Socket> socket = sockets.dial(peers_[id].contact);
        if (!socket) return lose(id);
        const Party party{id, peers_[id].incarnation};
        sendHello(*socket, handshake_.opening(party));
        adopt(std::move(*socket), party);
    }

    void send(NodeId id) {
        const Peer& peer = peers_[id];
        if (outboxes.size(id) == 0) return;
        if (!peer.link && !peer.gone) dial(id);
        if (peer.gone) return outboxes.queue(id).clear();
        // Before a verdict on the peer, the system is asked whether it has room after all.
        if (!peer.link->waitsToWrite) return write(id);
        // It often finds a little, even for a peer that is stopped.
        if (outboxes.size(id) > limits_.ceiling) write(id, limits_.systemBuffer / 2);
    }

    void write(NodeId id, std::size_t leastProgress = 1) {
        Peer& peer = peers_[id];
        ByteQueue& frames = outboxes.queue(id);
        std::error_code error;
        const std::size_t count = peer.link->socket.write_some(asio::buffer(frames.bytes()), error);
        frames.consume(count);
        if (count > 0) peer.tally.addCall(sent);
        peer.tally.shareOut(sent);
        // Reading from the link will report that the peer is gone.
        if (error && error != asio::error::would_block) frames.clear();
        flow.noteBacklog(id, frames.size(), count >= leastProgress, now_);
        if (std::exchange(peer.link->waitsToWrite, !frames.empty()) != !frames.empty()) watch(*peer.link);
    }

    void overflow(NodeId id) {
        if (!flow.isStopped(id, now_)) {
            throw Failure(
                fmt::format("over {} MiB of its messages wait for one receiver; one tick sends that much, or messages "
                            "multiply in a cycle",
                            limits_.ceiling >> 20));
        }
        dropMessagesTo(id);
        abandoned_.push_back(id);
    }

    void checkAnswer(Link& link) const {
        if (link.inbox.size() < Handshake::helloSize()) return;
        link.proven =
            handshake_.isAnswer({link.peer, link.incarnation}, link.inbox.bytes().substr(0, Handshake::helloSize()));
        link.inbox.consume(link.proven ? Handshake::helloSize() : link.inbox.size());
        link.ended = link.ended || !link.proven;
    }

    void close(Link& link) {
        const NodeId id = link.peer;
        const bool isLatest = link.incarnation == peers_[id].incarnation;
        if (peers_[id].link == &link) peers_[id].link = nullptr;
        poller_.remove(link.socket.native_handle());
        std::erase(muted_, &link);
        links_.remove_if([&link](const Link& other) { return &other == &link; });
        if (isLatest) lose(id);
    }

    void lose(NodeId id) {
        dropMessagesTo(id);
        if (reportedLost_.insert(id).second) lost_.push_back(id);
    }

    void dropMessagesTo(NodeId id) {
        peers_[id].gone = true;
        outboxes.drop(id);
        flow.noteBacklog(id, 0, false, now_);
    }

    NodeId self_;
    FlowLimits limits_;
    Handshake handshake_;
    Acceptor acceptor_;
    Poller poller_;
    std::list<Link> links_;
    IdVector<NodeId, Peer> peers_;
    FairQueue queue_;
    ByteQueue ownInbox_;
    TrafficTally ownTally_;
    /// Read when a wait or a flush begins.
    Instant now_;
    std::vector<NodeId> lost_;
    std::set<NodeId> reportedLost_;
    std::vector<NodeId> abandoned_;
    /// The links that have been read, and not delivered to their last whole frame.
    std::vector<Link*> arrivals_;
    std::vector<Link*> muted_;
    DelayedLinks delayed_;
};

Transport::Transport(NodeId self, std::size_t peerCount, std::string secret, const FlowLimits& limits,
                     const Contact& own, Incarnation incarnation)
    : state_(std::make_unique<State>(Party{self, incarnation}, peerCount, std::move(secret), limits, own)) {}

Transport::Transport(const JoinToken& token)
    : Transport(token.self, token.peerCount, token.secret, {},
                token.ownContact ? *token.ownContact : Contact{ownAddressTowards(token.controllerContact)},
                token.incarnation) {
    setContact(token.controller, token.controllerContact);
}

Transport::~Transport() = default;

Contact Transport::contact() const {
    return state_->sockets.contact();
}

void Transport::setContact(NodeId peer, const Contact& contact, Incarnation incarnation) {
    state_->setContact({peer, incarnation}, contact);
}

void Transport::stopAccepting() {
    state_->stopAccepting();
}

void Transport::wakeOn(int descriptor) {
    state_->wakeOn(descriptor);
}

void Transport::setDelay(Duration delay) {
    state_->delay = delay;
}

void Transport::setOrder(const std::vector<NodeId>& order) {
    state_->flow.setOrder(order);
}

Outboxes& Transport::outboxes() {
    return state_->outboxes;
}

void Transport::flush() {
    state_->flush();
}

void Transport::discardUnflushed() {
    state_->discardUnflushed();
}

std::size_t Transport::backlog(NodeId peer) const {
    return state_->backlog(peer);
}

void Transport::wait(Instant deadline, Instant deadlineIfBackpressured) {
    state_->wait(deadline, deadlineIfBackpressured);
}

bool Transport::isBackpressured() const {
    return state_->flow.isBackpressured();
}

Delivery Transport::deliver(FrameReceiver& receiver, std::size_t budget) {
    return state_->deliver(receiver, budget);
}

void Transport::deliverOwn(FrameReceiver& receiver) {
    state_->deliverOwn(receiver);
}

TrafficCount& Transport::sent() {
    return state_->sent;
}

TrafficCount& Transport::received() {
    return state_->received;
}

}  // namespace perdix::runtime
