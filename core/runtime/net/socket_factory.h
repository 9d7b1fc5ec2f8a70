#pragma once

#include <asio/io_context.hpp>
#include <asio/ip/tcp.hpp>
#include <optional>

#include "core/runtime/net/contact.h"

namespace perdix::runtime {

using Socket = asio::ip::tcp::socket;

/// Opens one process's connections, and listens at one address only. They never block, and send at once. Throws
/// std::system_error.
class SocketFactory {
public:
    /// With port 0, the system picks one.
    SocketFactory(const Contact& own, int bufferSize);

    Contact contact() const { return {host_, listener_.local_endpoint().port()}; }
    /// Readable when there is a connection to accept.
    int descriptor() { return listener_.native_handle(); }

    /// Unset if no connection waits.
    std::optional<Socket> accept();
    /// Unset if the peer is gone. The system completes a connection in one round trip, even if the peer is stopped.
    std::optional<Socket> dial(const Contact& peer);

private:
    template <class AnySocket>
    void configure(AnySocket& socket) const;

    HostAddress host_;
    int bufferSize_;
    asio::io_context context_{ASIO_CONCURRENCY_HINT_UNSAFE};
    asio::ip::tcp::acceptor listener_{context_};
};

}  // namespace perdix::runtime
