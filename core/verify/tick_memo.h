// Runs each tick that the checker asks for once, on the engine, and remembers what came of it.
#pragma once

#include <absl/container/flat_hash_map.h>

#include <span>

#include "core/engine/node.h"
#include "core/simulate/trace.h"
#include "core/verify/coverage.h"
#include "core/verify/log_watch.h"
#include "core/verify/parcels.h"
#include "core/verify/properties.h"

namespace perdix::verification {

using LocalId = Id<struct LocalTag>;
using ReplayedLogId = Id<struct ReplayedLogTag>;
using TickResultId = Id<struct TickResultTag>;

/// One state of one node.
struct LocalState {
    NodeId node;
    /// Unset once the node has stopped.
    std::optional<engine::Snapshot> snapshot;
    /// A tick without input leaves it as it is, and need not be tried as a move.
    bool quiet = false;
    /// What such a tick sends: the messages that stay true. Sorted.
    std::vector<ParcelId> standing;
    /// And the watched facts that hold in it.
    WatchedFacts idleFacts;
    /// Set if a rule has stopped the node.
    std::optional<Diagnostic> failure;
    /// Where there are restarts: what the node has ever logged of the relations that it does not carry.
    ReplayedLogId log;
};

struct TickResult {
    LocalId next;
    /// One entry for each copy, those that stay true aside.
    std::vector<ParcelId> sent;
    /// The watched facts that held, or were logged, in each tick.
    std::vector<WatchedFacts> facts;
    /// The same move, cut short after a tick that has sent a message, and before one that writes to a log.
    std::vector<TickResultId> cuts;
};

/// Several threads may read at once, but only one alone may extend.
enum class MemoAccess : std::uint8_t { Read, Extend };

/// What a state remembers of the run that led to it: the facts that properties read, those that were logged, or
/// nothing.
struct Watching {
    /// Those that read the facts that have held.
    simulate::Properties properties;
    /// It must outlive the memo, whose nodes must settle before they take input.
    LogWatch* logs = nullptr;
    /// Whose logs they are.
    Side side = Side::Original;
};

class TickMemo {
public:
    TickMemo(const ProgramPtr& program, const SimulationOptions& options, Watching watching = {},
             const FaultBounds& faults = {});

    const ExecutablePtr& executable() const { return executable_; }
    const SimulationOptions& options() const { return options_; }
    /// Those that its searches try.
    const FaultBounds& faults() const { return faults_; }
    /// From now on one drop loses all copies of a message that are in flight. A replay loses one, and delays the
    /// others.
    void mergeDrops() { mergesDrops_ = true; }
    std::uint32_t copiesAfterDrop(std::uint32_t copies) const {
        return mergesDrops_ || copies == omega ? 0 : copies - 1;
    }
    const Parcels& parcels() const { return parcels_; }
    Parcels& parcels() { return parcels_; }
    const LocalState& operator[](LocalId id) const { return locals_[id]; }
    const std::set<Fact>& replayedLogOf(LocalId id) const { return *logs_[locals_[id].log]; }
    const TickResult& operator[](TickResultId id) const { return results_[id]; }
    const std::optional<PropertyWatch>& watch() const { return watch_; }
    std::optional<PropertyWatch>& watch() { return watch_; }
    bool watchesLogs() const { return watching_.logs != nullptr; }
    /// How many results it holds.
    std::size_t ticks() const { return results_.size(); }
    /// Whether a rule has failed in some tick.
    bool anyFailure() const { return anyFailure_; }
    const Coverage& coverage() const { return closedCoverage_ ? *closedCoverage_ : coverage_; }
    /// Later ticks do not count as covered.
    void closeCoverage() { closedCoverage_ = coverage(); }
    void noteSeen(const std::string& relation) { coverage_.seen.insert(relation); }
    /// Judges the property no more. All states that were found so far are then void.
    void forget(const SafetyProperty& property);

    /// These may throw CountingChanged, and give nothing if the access is to read and the answer is not known.
    LocalId start(NodeId node);
    /// One tick, and unless nodes may take input at any tick, those until the node has settled.
    std::optional<TickResultId> tick(LocalId local, std::span<const ParcelId> taken, MemoAccess access);
    /// The node stops for good, or starts again from its log.
    std::optional<TickResultId> suffer(LocalId local, FaultKind fault, MemoAccess access);
    /// As `Parcels::inputsAfter`.
    const std::vector<ParcelId>* inputsAfter(const std::vector<ParcelId>& outputs, MemoAccess access);
    /// The state of another node that is like this one, but for these facts. A node that has stopped has no snapshot.
    LocalId counterpartOf(LocalId local, NodeId node, const std::optional<engine::Snapshot>& snapshot,
                          std::set<Fact> log);
    HeldId extend(HeldId held, const WatchedFacts& facts);
    std::optional<HeldId> heldAfter(HeldId held, TickResultId result, MemoAccess access);
    /// What has held once the nodes have had their first ticks. They start together, and in step.
    HeldId heldAtStart(const std::vector<TickResultId>& firstTicks);
    /// The facts with these names that a running node has once it has settled.
    std::vector<Fact> presentFacts(LocalId local, const Names& names);

private:
    class Collector;

    /// Gives the failure of a rule that ends the work, if one does.
    std::optional<Diagnostic> workOn(NodeId id, const std::function<void(engine::Node&)>& work);
    TickResult run(LocalId local, std::span<const ParcelId> taken);
    TickResult crash(LocalId local);
    TickResult restart(LocalId local);
    /// Interns the state in which the collector's node has ended, or else the failure.
    TickResult conclude(LocalId local, Collector& collector, const std::function<void(engine::Node&)>& work,
                        bool mayIdle);
    ReplayedLogId extendLog(ReplayedLogId log, std::set<Fact> facts);
    void addCuts(LocalId local, const std::vector<std::size_t>& sentByTick, TickResult& whole);
    LocalId add(LocalState local);
    LocalId intern(NodeId id, const engine::Snapshot& snapshot, ReplayedLogId log);
    LocalId stopped(NodeId id, const std::optional<Diagnostic>& failure);
    LocalId beforeIdling(LocalId local);

    ExecutablePtr executable_;
    SimulationOptions options_;
    Watching watching_;
    FaultBounds faults_;
    Parcels parcels_;
    std::optional<PropertyWatch> watch_;
    std::map<NodeId, engine::Node> nodes_;
    std::map<NodeId, engine::Snapshot> newborn_;
    IdVector<LocalId, LocalState> locals_;
    absl::flat_hash_map<std::tuple<std::uint32_t, std::uint32_t, std::string>, LocalId> localIds_;
    IdVector<ReplayedLogId, const std::set<Fact>*> logs_;
    std::map<std::set<Fact>, ReplayedLogId> logIds_;
    std::map<std::pair<LocalId, FaultKind>, TickResultId> faultIds_;
    std::map<LocalId, LocalId> beforeIdling_;
    /// By the node, and the place and words of the failure.
    std::map<std::tuple<NodeId, std::size_t, std::string>, LocalId> stoppedIds_;
    IdVector<TickResultId, TickResult> results_;
    /// For each local state, by the bytes of the parcels taken.
    IdVector<LocalId, absl::flat_hash_map<std::string, TickResultId>> resultIds_;
    absl::flat_hash_map<std::pair<std::uint32_t, std::uint32_t>, HeldId> heldAfter_;
    bool anyFailure_ = false;
    bool mergesDrops_ = false;
    Coverage coverage_;
    std::optional<Coverage> closedCoverage_;
};

}  // namespace perdix::verification
