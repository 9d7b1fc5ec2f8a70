#pragma once

#include <string>
#include <vector>

#include "core/language/syntax.h"
#include "tests/random/dice.h"

namespace perdix::test {

/// A protocol among two or three equal peers, with what the checker's reductions look for: terms that only rise, votes,
/// flags that stay, timers and ties. Now and then a rule tells the peers apart, or may fail. It need not make sense.
struct PeerProtocol {
    /// The declarations and the scenario.
    std::string frame;
    std::vector<std::string> rules;

    std::string text() const;
};

/// It loads.
PeerProtocol randomPeerProtocol(Dice& dice);
/// A line for such a protocol. Most name no peer.
std::string randomPeerProperty(PropertyKind kind, Dice& dice);

}  // namespace perdix::test
