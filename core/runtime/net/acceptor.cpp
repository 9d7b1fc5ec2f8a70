#include "core/runtime/net/acceptor.h"

namespace perdix::runtime {

void sendHello(Socket& socket, const std::string& hello) {
    std::error_code ignored;
    socket.write_some(asio::buffer(hello), ignored);
}

Acceptor::Acceptor(SocketFactory& sockets, const Handshake& handshake, std::size_t peerCount)
    : sockets_(sockets), handshake_(handshake), mostPending_(peerCount + roomForStrangers) {
    poller_.add(sockets_.descriptor(), nullptr);
}

std::vector<Acceptor::Authenticated> Acceptor::accept() {
    std::vector<Authenticated> done;
    for (auto connection = pending_.begin(); connection != pending_.end();) readHello(connection++, done);
    // With a bound, a flood of connections cannot keep the process from its work.
    for (std::size_t count = 0; count < roomForStrangers && acceptOne(done); ++count) {
        if (pending_.size() > mostPending_) evictOldest(done);
    }
    return done;
}

bool Acceptor::acceptOne(std::vector<Authenticated>& done) {
    try {
        std::optional<Socket> socket = sockets_.accept();
        if (!socket) return false;
        Pending& connection = pending_.emplace_back(Pending{std::move(*socket)});
        poller_.add(connection.socket.native_handle(), nullptr);
        readHello(std::prev(pending_.end()), done);
    } catch (const std::system_error& error) {
        if (!lacksDescriptors(error) || pending_.empty()) throw;
        evictOldest(done);
    }
    return true;
}

bool Acceptor::readHello(Position connection, std::vector<Authenticated>& done) {
    std::string& received = connection->received;
    std::string more(Handshake::helloSize() - received.size(), '\0');
    std::error_code error;
    received.append(more, 0, connection->socket.read_some(asio::buffer(more), error));
    const bool isOpen = !error || error == asio::error::would_block;
    if (isOpen && Handshake::couldBeginHello(received)) return true;

    const std::optional<Party> peer = handshake_.senderOfOpening(received);
    Socket socket = release(connection);
    if (peer && authenticated_.insert(*peer).second) {
        sendHello(socket, handshake_.answer(*peer));
        done.push_back({*peer, std::move(socket)});
    }
    return false;
}

// Its Hello may have come since the last look, so it is read once more first.
void Acceptor::evictOldest(std::vector<Authenticated>& done) {
    if (readHello(pending_.begin(), done)) release(pending_.begin());
}

Socket Acceptor::release(Position connection) {
    poller_.remove(connection->socket.native_handle());
    Socket socket = std::move(connection->socket);
    pending_.erase(connection);
    return socket;
}

}  // namespace perdix::runtime
