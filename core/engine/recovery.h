// What a node gets back when it restarts, and which nodes can restart at all.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "core/engine/executable.h"

namespace perdix::engine {

/// Which facts of a logged relation the first tick after a restart has.
enum class Durability : std::uint8_t {
    /// Rules keep the relation from tick to tick. It has what the last turn carried forward, so what was deleted stays
    /// deleted.
    Carried,
    /// It has every fact that was ever logged.
    Replayed,
};

/// Why the fault domain of the node cannot restart, if it cannot.
std::optional<std::string> objectionToRestart(const Executable& executable, NodeId node);
/// The first such reason, of any node.
std::optional<std::string> objectionToRestarts(const Executable& executable);

}  // namespace perdix::engine
