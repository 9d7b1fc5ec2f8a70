#pragma once

#include "core/exchange/hydroflow/wiring.h"

namespace perdix::exchange::hydroflow {

/// Stands in for the Rust that adds a hash or a signature to a message on its way, or takes one off.
struct Bridge {
    /// Columns that are added hold 0.
    Rule rule;
    /// The receiver's names for those, or the sender's for the ones that are lost.
    std::vector<std::string> unmatched;
    /// Variables' names told where every column goes. Otherwise some go by their order.
    bool isPlain = false;
};

/// `received` is what the receiver's relation is now called.
Bridge bridgeFor(const End& sender, const Route& route, const std::string& received);

}  // namespace perdix::exchange::hydroflow
