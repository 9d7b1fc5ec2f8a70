// Finds the nodes that only pass messages on, such as relays and broadcasters. All their rules look like this one:
//
//   put@owner(k, v) :~ put(k, v), self(me), toStore(me, to), partition(to, k, owner)
//
// Where a message goes depends on static facts, and at most on the partition of one column. So the node need not
// decode the message, and need not tick. That is as if it took each message in a tick of its own.
#pragma once

#include <optional>
#include <vector>

#include "core/engine/executable.h"

namespace perdix::engine {

struct Route {
    ChannelId from;
    ChannelId to;
    /// Among the component's rules.
    std::size_t rule = 0;
    /// With a key, each is the first partition of an instance, and the message goes to the one that owns the key.
    std::vector<NodeId> destinations;
    std::optional<std::size_t> keyColumn;
};

/// A route for each rule of the node, or none if it does anything else. May throw RuleFailure, as a Node does.
std::vector<Route> routesOf(const ExecutablePtr& executable, NodeId node);

}  // namespace perdix::engine
