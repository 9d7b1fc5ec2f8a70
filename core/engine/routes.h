// Finds the messages that a node only passes on, as relays, broadcasters and voters do. All the rules that such a
// message can reach read nothing but it and static facts. They move its columns, and compare them with constants:
//
//   put@owner(k, v) :~ put(k, v), toStore(to), partition(to, k, owner)
//   vote@from(me, id, "yes") :~ ask(from, id, item), self(me), !objects(me, item)
//
// So the rules can be evaluated once, with symbols for the columns, as in partial evaluation. Each match is a route. A
// node that follows the routes need not decode the message, and need not tick. That is as if it took the message in a
// tick of its own.
#pragma once

#include <map>
#include <optional>
#include <variant>
#include <vector>

#include "core/engine/executable.h"

namespace perdix::engine {

struct Store;

/// Of the message that has come.
struct MessageColumn {
    std::size_t position = 0;

    bool operator==(const MessageColumn&) const = default;
};
using RouteCell = std::variant<MessageColumn, Value>;

/// A message fits it if it has these values in these columns.
using ColumnValues = std::map<std::size_t, Value>;

struct RoutedMessage {
    ChannelId channel;
    std::vector<RouteCell> cells;
    RouteCell destination;
    /// If set, the message goes to that partition of the destination which owns this column's value.
    std::optional<std::size_t> keyColumn;
};

struct Route {
    /// Among the component's rules.
    std::size_t rule = 0;
    /// It is for the messages that fit the first of these, and none of the others.
    ColumnValues required;
    std::vector<ColumnValues> excluded;
    /// Unset if the rule sends nothing itself.
    std::optional<RoutedMessage> sends;
};

/// Unset for a channel whose messages need the engine. Two routes never give the same row for one message.
using Routes = IdVector<ChannelId, std::optional<std::vector<Route>>>;

/// The store gives the node and its static facts. If it `writesLog`, a message that gives a logged fact has no routes.
Routes routesOf(const Executable& executable, Store& store, bool writesLog);

}  // namespace perdix::engine
