#pragma once

#include <fcntl.h>
#include <netinet/tcp.h>

#include <asio/io_context.hpp>
#include <asio/ip/tcp.hpp>
#include <optional>

#include "core/runtime/net/contact.h"

namespace perdix {

using Socket = asio::ip::tcp::socket;

/// Opens one process's connections, and listens at one address only. They never block, and send at once. Throws
/// std::system_error.
class Switchboard {
public:
    Switchboard(HostAddress host, int bufferSize) : host_(host), bufferSize_(bufferSize) {
        std::error_code error;
        if (!acceptor_.open(asio::ip::tcp::v4(), error)) configure(acceptor_);
        if (error || acceptor_.bind(endpointOf({host, 0}), error))
            throw std::system_error(error, "cannot listen at " + toString(host));
        acceptor_.listen();
        acceptor_.non_blocking(true);
    }

    Contact contact() const { return {host_, acceptor_.local_endpoint().port()}; }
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

    /// Unset if the peer is gone. The system completes a connection in one round trip, even if the peer is stopped.
    std::optional<Socket> dial(const Contact& peer) {
        Socket socket(context_);
        std::error_code error;
        if (!socket.open(asio::ip::tcp::v4(), error)) configure(socket);
        if (error || socket.connect(endpointOf(peer), error)) {
            if (error == asio::error::connection_refused || error == asio::error::connection_reset) return std::nullopt;
            throw std::system_error(error, "cannot connect to " + toString(peer));
        }
        socket.non_blocking(true);
        return socket;
    }

private:
    static asio::ip::tcp::endpoint endpointOf(const Contact& contact) {
        return {asio::ip::address_v4(static_cast<std::uint32_t>(contact.host)), contact.port};
    }

    void configure(auto& socket) const {
        // Asio leaves descriptors open in programs that the process starts later, such as the workbench's helpers.
        fcntl(socket.native_handle(), F_SETFD, FD_CLOEXEC);
        socket.set_option(asio::ip::tcp::no_delay(true));
        socket.set_option(asio::socket_base::send_buffer_size(bufferSize_));
        socket.set_option(asio::socket_base::receive_buffer_size(bufferSize_));
        if (isLoopback(host_)) return;
        // Another host can vanish without a word. Dialling it then fails in 7 s, and an idle connection in 25.
        socket.set_option(asio::socket_base::keep_alive(true));
        for (const auto& [option, value] :
             {std::pair{TCP_SYNCNT, 2}, {TCP_KEEPIDLE, 10}, {TCP_KEEPINTVL, 5}, {TCP_KEEPCNT, 3}}) {
            setsockopt(socket.native_handle(), IPPROTO_TCP, option, &value, sizeof value);
        }
    }

    HostAddress host_;
    int bufferSize_;
    asio::io_context context_{ASIO_CONCURRENCY_HINT_UNSAFE};
    asio::ip::tcp::acceptor acceptor_{context_};
};

}  // namespace perdix
