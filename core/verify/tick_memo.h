// Runs each tick that the checker asks for once, on the engine, and remembers what came of it.
#pragma once

#include <absl/container/flat_hash_map.h>

#include <span>

#include "core/engine/node.h"
#include "core/simulate/trace.h"
#include "core/verify/parcels.h"
#include "core/verify/properties.h"

namespace perdix::verification {

using LocalId = Id<struct LocalTag>;
using TickResultId = Id<struct TickResultTag>;

/// One state of one node.
struct LocalState {
    NodeId node;
    /// Unset once a rule has failed.
    std::optional<engine::Snapshot> snapshot;
    /// A tick without input leaves it as it is, and need not be tried as a move.
    bool quiet = false;
    /// What such a tick sends: the messages that stay true. Sorted.
    std::vector<ParcelId> standing;
    /// And what holds in it.
    WatchedFacts idleFacts;
};

struct TickResult {
    LocalId next;
    /// One entry for each copy, those that stay true aside.
    std::vector<ParcelId> sent;
    /// What held in each tick.
    std::vector<WatchedFacts> facts;
};

/// Several threads may read at once, but only one alone may extend.
enum class MemoAccess : std::uint8_t { Read, Extend };

enum class Watching : std::uint8_t { Nothing, Properties };

class TickMemo {
public:
    TickMemo(const ProgramPtr& program, const SimulationOptions& options, Watching watching);

    const ExecutablePtr& executable() const { return executable_; }
    const SimulationOptions& options() const { return options_; }
    const Parcels& parcels() const { return parcels_; }
    const LocalState& operator[](LocalId id) const { return locals_[id]; }
    const TickResult& operator[](TickResultId id) const { return results_[id]; }
    const std::optional<PropertyWatch>& watch() const { return watch_; }
    /// The rules that have failed in some tick.
    const Diagnostics& failures() const { return failures_; }

    /// These three may throw CountingChanged, and give nothing if the access is to read and the answer is not known.
    LocalId start(NodeId node);
    /// One tick, and unless nodes may take input at any tick, those until the node has settled.
    std::optional<TickResultId> tick(LocalId local, std::span<const ParcelId> taken, MemoAccess access);
    std::optional<HeldId> heldAfter(HeldId held, TickResultId result, MemoAccess access);
    /// What has held once the nodes have had their first ticks. They start together, and in step.
    HeldId heldAtStart(const std::vector<TickResultId>& firstTicks);

private:
    class Collector;

    TickResult run(LocalId local, std::span<const ParcelId> taken);
    LocalId intern(NodeId id, const std::optional<engine::Snapshot>& snapshot);
    LocalId beforeIdling(LocalId local);

    ExecutablePtr executable_;
    SimulationOptions options_;
    Parcels parcels_;
    std::optional<PropertyWatch> watch_;
    std::map<NodeId, engine::Node> nodes_;
    std::map<NodeId, engine::Snapshot> newborn_;
    IdVector<LocalId, LocalState> locals_;
    absl::flat_hash_map<std::pair<std::uint32_t, std::string>, LocalId> localIds_;
    std::map<LocalId, LocalId> beforeIdling_;
    IdVector<TickResultId, TickResult> results_;
    /// For each local state, by the bytes of the parcels taken.
    IdVector<LocalId, absl::flat_hash_map<std::string, TickResultId>> resultIds_;
    absl::flat_hash_map<std::pair<std::uint32_t, std::uint32_t>, HeldId> heldAfter_;
    Diagnostics failures_;
};

}  // namespace perdix::verification
