#include "core/runtime/gateway/listener.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <netinet/tcp.h>

#include <asio/io_context.hpp>
#include <asio/ip/tcp.hpp>
#include <charconv>

#include "core/language/failure.h"

namespace perdix::runtime {
namespace {

/// A name with several addresses, such as `localhost`, gives one of IPv4 if it can, since every client tries those.
asio::ip::address resolve(const std::string& host, asio::io_context& context) {
    std::error_code error;
    const auto found = asio::ip::tcp::resolver(context).resolve(host, "0", error);
    if (error || found.empty()) throw Failure(fmt::format("cannot find the host `{}`: {}", host, error.message()));
    for (const auto& entry : found) {
        if (entry.endpoint().address().is_v4()) return entry.endpoint().address();
    }
    return found.begin()->endpoint().address();
}

}  // namespace

std::optional<Endpoint> parseEndpoint(std::string_view text) {
    const std::size_t colon = text.rfind(':');
    if (colon == std::string_view::npos) return std::nullopt;
    std::string_view host = text.substr(0, colon);
    const bool isBracketed = host.starts_with('[') && host.ends_with(']');
    if (isBracketed) host = host.substr(1, host.size() - 2);
    Endpoint endpoint{std::string(host)};
    const char* const last = text.data() + text.size();
    const auto [end, error] = std::from_chars(text.data() + colon + 1, last, endpoint.port);
    if (error != std::errc() || end != last || host.empty() ||
        (!isBracketed && host.find(':') != std::string_view::npos))
        return std::nullopt;
    return endpoint;
}

std::string toString(const Endpoint& endpoint) {
    const bool isVersion6 = endpoint.host.find(':') != std::string::npos;
    return fmt::format("{}:{}", isVersion6 ? '[' + endpoint.host + ']' : endpoint.host, endpoint.port);
}

Listener::Listener(const GatewayOptions& options) {
    asio::io_context context;
    const asio::ip::tcp::endpoint wanted(resolve(options.listen.host, context), options.listen.port);
    if (!wanted.address().is_loopback() && !options.token) {
        throw Failure(fmt::format("other machines could reach {}, so clients must show a token; give --token-file",
                                  toString(options.listen)));
    }
    try {
        // This reuses the address, so a server that has just stopped can be started again at once.
        asio::ip::tcp::acceptor acceptor(context, wanted);
        acceptor.non_blocking(true);
        endpoint_ = {wanted.address().to_string(), acceptor.local_endpoint().port()};
        socket_ = std::make_unique<Descriptor>(acceptor.release());
    } catch (const std::system_error& error) {
        throw Failure(fmt::format("cannot listen at {}: {}", toString(options.listen), error.code().message()));
    }
    fcntl(descriptor(), F_SETFD, FD_CLOEXEC);
    // Accepted sockets inherit these. A client whose machine has vanished is noticed within two minutes.
    const int on = 1;
    setsockopt(descriptor(), SOL_SOCKET, SO_KEEPALIVE, &on, sizeof on);
    for (const auto& [option, value] :
         {std::pair{TCP_NODELAY, 1}, {TCP_KEEPIDLE, 60}, {TCP_KEEPINTVL, 10}, {TCP_KEEPCNT, 5}})
        setsockopt(descriptor(), IPPROTO_TCP, option, &value, sizeof value);
}

std::unique_ptr<Descriptor> Listener::accept() const {
    const int socket = accept4(descriptor(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC);
    return socket < 0 ? nullptr : std::make_unique<Descriptor>(socket);
}

}  // namespace perdix::runtime
