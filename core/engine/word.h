#pragma once

#include <cstdint>
#include <span>

#include "core/language/id.h"
#include "core/language/type.h"

namespace perdix {

/// One cell of a row. Its column's type says how to read it: an integer is itself, an address is a NodeId's index, and
/// a string, tuple or set is a handle into the node's Heap. On one node, equal values have equal words.
using Word = std::uint64_t;
using Row = std::span<const Word>;

inline bool livesInHeap(TypeKind kind) {
    return kind != TypeKind::Integer && kind != TypeKind::Address;
}

using NodeId = Id<struct NodeTag>;
using ChannelId = Id<struct ChannelTag>;
using TimerId = Id<struct TimerTag>;

namespace engine {
using TableId = Id<struct TableTag>;
}  // namespace engine

}  // namespace perdix
