#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <string_view>

#include "core/runtime/clock.h"
#include "core/runtime/net/contact.h"

namespace perdix::runtime {

/// Where the gateway listens. The host is a name or an IP address. With port 0, the system picks one.
struct Endpoint {
    std::string host = "127.0.0.1";
    Port port = 0;
};

/// Reads `HOST:PORT`, with an IPv6 address in square brackets.
std::optional<Endpoint> parseEndpoint(std::string_view text);
std::string toString(const Endpoint& endpoint);

/// docs/reference/clients.md says what happens at each.
struct GatewayLimits {
    std::size_t connections = 4096;
    std::size_t lineBytes = std::size_t{1} << 20;
    /// Of output that a client has yet to take. At the first its lines wait, and at the second it is closed.
    std::size_t pausingBacklog = std::size_t{256} << 10;
    std::size_t clientBacklog = std::size_t{16} << 20;
    /// Of the lines and outputs of all connections together.
    std::size_t allBuffers = std::size_t{256} << 20;
    /// Of input that a node has yet to take. More waits for so long, and is then refused.
    std::size_t nodeBacklog = std::size_t{1} << 20;
    Duration waitForNode = std::chrono::seconds(2);
    Duration waitForToken = std::chrono::seconds(10);
    /// A client that has closed its sending half gets outputs until none has come for so long.
    Duration linger = std::chrono::seconds(2);
};

struct GatewayOptions {
    Endpoint listen;
    /// If set, it is each client's first line. Any address but loopback needs one.
    std::optional<std::string> token;
    GatewayLimits limits;
};

}  // namespace perdix::runtime
