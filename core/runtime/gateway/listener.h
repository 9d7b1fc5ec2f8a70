#pragma once

#include <memory>

#include "core/runtime/descriptor.h"
#include "core/runtime/gateway/gateway_options.h"

namespace perdix::runtime {

/// The socket at which outside clients connect.
class Listener {
public:
    /// Throws Failure if it cannot listen there, or would listen beyond loopback without a token.
    explicit Listener(const GatewayOptions& options);

    /// With the port that was picked.
    const Endpoint& endpoint() const { return endpoint_; }
    /// Readable when there is a connection to accept.
    int descriptor() const { return socket_->number(); }
    /// Null if there is none, and `errno` then says why. The socket never blocks, and sends at once.
    std::unique_ptr<Descriptor> accept() const;

private:
    std::unique_ptr<Descriptor> socket_;
    Endpoint endpoint_;
};

}  // namespace perdix::runtime
