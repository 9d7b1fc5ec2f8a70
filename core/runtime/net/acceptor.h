#pragma once

#include <list>
#include <set>
#include <string>
#include <vector>

#include "core/runtime/net/handshake.h"
#include "core/runtime/net/poller.h"
#include "core/runtime/net/socket_factory.h"

namespace perdix::runtime {

/// A new connection has room for a Hello. If it is broken already, reading will show that.
void sendHello(Socket& socket, const std::string& hello);

/// Accepts connections, and keeps them until they have completed the handshake. Throws std::system_error.
class Acceptor {
public:
    /// So many more connections than the run has peers may be pending. Then the oldest is closed.
    static constexpr std::size_t roomForStrangers = 64;

    struct Authenticated {
        Party peer;
        Socket socket;
    };

    Acceptor(SocketFactory& sockets, const Handshake& handshake, std::size_t peerCount);

    /// Readable when `accept` has something to do.
    int descriptor() const { return poller_.descriptor(); }
    /// The connections that have now proved the secret, and been answered. Nothing is read beyond a Hello.
    std::vector<Authenticated> accept();

private:
    struct Pending {
        Socket socket;
        std::string received;
    };
    using Position = std::list<Pending>::iterator;

    bool acceptOne(std::vector<Authenticated>& done);
    /// Authenticates the connection or closes it, if it has sent enough for that. Returns whether it is still pending.
    bool readHello(Position connection, std::vector<Authenticated>& done);
    void evictOldest(std::vector<Authenticated>& done);
    Socket release(Position connection);

    SocketFactory& sockets_;
    const Handshake& handshake_;
    std::size_t mostPending_;
    Poller poller_;
    /// The oldest is the first.
    std::list<Pending> pending_;
    std::set<Party> authenticated_;
};

}  // namespace perdix::runtime
