#pragma once

#include <fcntl.h>

#include <asio/io_context.hpp>
#include <asio/ip/tcp.hpp>
#include <optional>

#include "core/cluster/net/control.h"

namespace perdix {

using Socket = asio::ip::tcp::socket;

/// Opens one process's connections on loopback. They never block, and send at once. Throws std::system_error.
class Switchboard {
public:
    explicit Switchboard(int bufferSize) : bufferSize_(bufferSize) {
        acceptor_.open(asio::ip::tcp::v4());
        configure(acceptor_);
        acceptor_.bind(loopback(0));
        acceptor_.listen();
        acceptor_.non_blocking(true);
    }

    Port port() const { return acceptor_.local_endpoint().port(); }
    /// Readable when there is a connection to accept.
    int descriptor() { return acceptor_.native_handle(); }

    std::optional<Socket> accept() {
        std::error_code error;
        Socket socket = acceptor_.accept(error);
        if (error == asio::error::would_block) return std::nullopt;
        if (error) throw std::system_error(error, "cannot accept a connection");
        configure(socket);
        socket.non_blocking(true);
        return socket;
    }

    /// Unset if the peer is gone. On loopback the system completes a connection at once, even if the peer is stopped.
    std::optional<Socket> dial(Port port) {
        Socket socket(context_, asio::ip::tcp::v4());
        configure(socket);
        std::error_code error;
        if (socket.connect(loopback(port), error)) {
            if (error == asio::error::connection_refused || error == asio::error::connection_reset) return std::nullopt;
            throw std::system_error(error, "cannot connect to a peer");
        }
        socket.non_blocking(true);
        return socket;
    }

private:
    static asio::ip::tcp::endpoint loopback(Port port) { return {asio::ip::address_v4::loopback(), port}; }

    void configure(auto& socket) const {
        // Asio leaves descriptors open in programs that the process starts later, such as the workbench's helpers.
        fcntl(socket.native_handle(), F_SETFD, FD_CLOEXEC);
        socket.set_option(asio::ip::tcp::no_delay(true));
        socket.set_option(asio::socket_base::send_buffer_size(bufferSize_));
        socket.set_option(asio::socket_base::receive_buffer_size(bufferSize_));
    }

    int bufferSize_;
    asio::io_context context_{ASIO_CONCURRENCY_HINT_UNSAFE};
    asio::ip::tcp::acceptor acceptor_{context_};
};

}  // namespace perdix
