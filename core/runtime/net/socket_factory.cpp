#include "core/runtime/net/socket_factory.h"

#include <fcntl.h>
#include <netinet/tcp.h>

namespace perdix::runtime {
namespace {

asio::ip::tcp::endpoint endpointOf(const Contact& contact) {
    return {asio::ip::address_v4(static_cast<std::uint32_t>(contact.host)), contact.port};
}

}  // namespace

template <class AnySocket>
void SocketFactory::configure(AnySocket& socket) const {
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

SocketFactory::SocketFactory(const Contact& own, int bufferSize) : host_(own.host), bufferSize_(bufferSize) {
    std::error_code error;
    if (!listener_.open(asio::ip::tcp::v4(), error)) configure(listener_);
    // Otherwise the connections of an earlier process would block its port for a minute.
    if (!error && own.port != 0) listener_.set_option(asio::socket_base::reuse_address(true));
    if (error || listener_.bind(endpointOf(own), error))
        throw std::system_error(error, "cannot listen at " + (own.port == 0 ? toString(own.host) : toString(own)));
    listener_.listen();
    listener_.non_blocking(true);
}

std::optional<Socket> SocketFactory::accept() {
    std::error_code error;
    Socket socket = listener_.accept(error);
    if (error == asio::error::would_block) return std::nullopt;
    if (error) throw std::system_error(error, "cannot accept a connection");
    configure(socket);
    socket.non_blocking(true);
    return socket;
}

std::optional<Socket> SocketFactory::dial(const Contact& peer) {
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

}  // namespace perdix::runtime
