#include "core/cluster/net/network.h"

#include <fcntl.h>
#include <openssl/crypto.h>

#include <asio/io_context.hpp>
#include <asio/ip/tcp.hpp>
#include <list>
#include <utility>

namespace perdix {
namespace {

using asio::ip::tcp;

/// A long queue is thus worked off in several ticks, which lets the next node start on the first.
constexpr std::size_t largestRead = std::size_t{64} << 10;
constexpr std::size_t largestHello = 256;
constexpr std::size_t largestBacklog = std::size_t{512} << 20;

struct Link {
    tcp::socket socket;
    /// Unset until the other end has said Hello.
    std::optional<NodeId> peer;
    ByteQueue inbox;
    bool ended = false;
};

struct Peer {
    Port port = 0;
    /// Where two peers dial each other at once there are two links, and each keeps to one for writing.
    Link* link = nullptr;
    ByteQueue outbox;
    /// Set while there are unflushed frames: how many bytes of the outbox come before them.
    std::optional<std::size_t> backlog;
    bool waitsToWrite = false;
    bool gone = false;
};

tcp::endpoint loopback(Port port) {
    return {asio::ip::address_v4::loopback(), port};
}

/// Asio leaves descriptors open in programs that the process starts later, such as the workbench's helpers.
void closeOnExec(int descriptor) {
    fcntl(descriptor, F_SETFD, FD_CLOEXEC);
}

}  // namespace

class Network::State {
public:
    State(NodeId self, std::size_t peerCount, std::string secret)
        : self_(self), secret_(std::move(secret)), peers_(peerCount) {
        closeOnExec(acceptor_.native_handle());
        acceptNext();
    }

    Port port() const { return acceptor_.local_endpoint().port(); }
    void setPort(NodeId id, Port port) { peers_[id].port = port; }

    ByteQueue& outbox(NodeId to) {
        Peer& peer = peers_[to];
        if (!peer.backlog) {
            peer.backlog = peer.outbox.size();
            toFlush_.push_back(to);
        }
        return peer.outbox;
    }

    void flush() {
        while (!toFlush_.empty()) {
            const NodeId id = toFlush_.back();
            toFlush_.pop_back();
            Peer& peer = peers_[id];
            peer.backlog.reset();
            if (id == self_) {
                ownInbox_.append(peer.outbox.bytes());
                peer.outbox.clear();
            } else {
                send(id);
            }
            if (std::max(peer.outbox.size(), ownInbox_.size()) > largestBacklog) {
                throw std::runtime_error("it sends faster than a peer can read, and has a backlog of over 512 MiB");
            }
        }
    }

    void discardUnflushed() {
        for (const NodeId id : toFlush_) peers_[id].outbox.truncate(*peers_[id].backlog);
    }

    void wait(Instant deadline) {
        for (; !toRead_.empty(); toRead_.pop_back()) readNext(*toRead_.back());
        if (ownInbox_.empty() && arrivals_.empty() && lost_.empty()) {
            // With any deadline, Asio wakes once a second.
            deadline == Instant::max() ? events_.run_one() : events_.run_one_until(deadline);
        }
        events_.poll();
    }

    void deliver(FrameReceiver& receiver) {
        deliverFrames(self_, ownInbox_, receiver);
        while (!arrivals_.empty()) {
            Link& link = *arrivals_.back();
            arrivals_.pop_back();
            if (!link.peer) identify(link);
            if (!link.ended) toRead_.push_back(&link);
            if (link.peer) deliverFrames(*link.peer, link.inbox, receiver);
            if (link.ended) close(link);
        }
        for (const NodeId id : std::exchange(lost_, {})) receiver.disconnected(id);
    }

private:
    void acceptNext() {
        acceptor_.async_accept([this](std::error_code error, tcp::socket socket) {
            if (error) throw std::system_error(error, "cannot accept a connection");
            readNext(adopt(std::move(socket)));
            acceptNext();
        });
    }

    Link& adopt(tcp::socket socket) {
        closeOnExec(socket.native_handle());
        socket.set_option(tcp::no_delay(true));
        socket.non_blocking(true);
        return links_.emplace_back(Link{std::move(socket)});
    }

    // On loopback the system completes a connection at once, whether or not the peer is running.
    void dial(NodeId id) {
        Peer& peer = peers_[id];
        tcp::socket socket(events_);
        std::error_code error;
        if (socket.connect(loopback(peer.port), error)) {
            if (error != asio::error::connection_refused && error != asio::error::connection_reset) {
                throw std::system_error(error, "cannot connect to a peer");
            }
            return lose(id);
        }
        peer.link = &adopt(std::move(socket));
        peer.link->peer = id;
        toRead_.push_back(peer.link);

        ByteQueue opening;
        control::write(opening, control::Hello{self_.index, secret_});
        opening.append(peer.outbox.bytes());
        peer.outbox = std::move(opening);
    }

    void send(NodeId id) {
        Peer& peer = peers_[id];
        if (!peer.link && !peer.gone) dial(id);
        if (peer.gone) return peer.outbox.clear();
        if (peer.waitsToWrite) return;

        std::error_code error;
        peer.outbox.consume(peer.link->socket.write_some(asio::buffer(peer.outbox.bytes()), error));
        // Reading from the link will report that the peer is gone.
        if (error && error != asio::error::would_block) return peer.outbox.clear();
        if (peer.outbox.empty()) return;
        peer.waitsToWrite = true;
        peer.link->socket.async_wait(tcp::socket::wait_write, [this, id](std::error_code /*seen by the write*/) {
            peers_[id].waitsToWrite = false;
            send(id);
        });
    }

    void readNext(Link& link) {
        link.socket.async_read_some(asio::buffer(link.inbox.prepare(largestRead), largestRead),
                                    [this, &link](std::error_code error, std::size_t count) {
                                        link.inbox.commit(count);
                                        link.ended = static_cast<bool>(error);
                                        arrivals_.push_back(&link);
                                    });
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

    static void deliverFrames(NodeId from, ByteQueue& inbox, FrameReceiver& receiver) {
        while (const std::optional<Frame> frame = firstFrame(inbox.bytes())) {
            // Consuming first leaves the bytes in place, and a receiver that throws does not get them again.
            inbox.consume(frame->size());
            receiver.received(from, *frame);
        }
    }

    void close(Link& link) {
        const std::optional<NodeId> id = link.peer;
        if (id && peers_[*id].link == &link) peers_[*id].link = nullptr;
        links_.remove_if([&link](const Link& other) { return &other == &link; });
        if (id) lose(*id);
    }

    void lose(NodeId id) {
        if (!std::exchange(peers_[id].gone, true)) lost_.push_back(id);
    }

    NodeId self_;
    std::string secret_;
    asio::io_context events_{ASIO_CONCURRENCY_HINT_UNSAFE};
    tcp::acceptor acceptor_{events_, loopback(0), /*reuse_addr=*/false};
    std::list<Link> links_;
    IdVector<NodeId, Peer> peers_;
    ByteQueue ownInbox_;
    std::vector<NodeId> toFlush_;
    std::vector<NodeId> lost_;
    /// A link is read once a turn: it is either being read, among the arrivals, or to be read in the next wait.
    std::vector<Link*> arrivals_;
    std::vector<Link*> toRead_;
};

Network::Network(NodeId self, std::size_t peerCount, std::string secret)
    : state_(std::make_unique<State>(self, peerCount, std::move(secret))) {}

Network::~Network() = default;

Port Network::port() const {
    return state_->port();
}

void Network::setPort(NodeId peer, Port port) {
    state_->setPort(peer, port);
}

ByteQueue& Network::outbox(NodeId to) {
    return state_->outbox(to);
}

void Network::flush() {
    state_->flush();
}

void Network::discardUnflushed() {
    state_->discardUnflushed();
}

void Network::wait(Instant deadline) {
    state_->wait(deadline);
}

void Network::deliver(FrameReceiver& receiver) {
    state_->deliver(receiver);
}

}  // namespace perdix
