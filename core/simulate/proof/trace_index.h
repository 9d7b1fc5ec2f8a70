// Finds the few facts of a trace that a question is about, and the few ticks at which its answer can change. Without
// it, each step of a proof would cost as much as the whole run.
#pragma once

#include <atomic>
#include <mutex>

#include "core/engine/demands.h"
#include "core/simulate/trace.h"

namespace perdix::simulate {

/// Some ticks in a row of one node.
struct NodeTicks {
    NodeId node;
    TickSpan ticks;
};

/// Safe to share between threads.
class TraceIndex {
public:
    /// A fact, and when it held on one node.
    using History = std::pair<const Fact, std::vector<TickSpan>>;

    /// The trace must outlive it.
    explicit TraceIndex(const Trace& trace) : trace_(trace) {}

    /// These are sorted by fact.
    std::vector<const History*> historiesOf(const language::FactPattern& pattern, NodeId node) const;
    std::vector<Fact> factsDuring(const language::FactPattern& pattern, NodeTicks during) const;
    std::vector<Fact> factsAt(const language::FactPattern& pattern, NodeId node, Tick tick) const;
    /// The ticks, after the first, in which a matching fact has come or gone. They are sorted.
    std::vector<Tick> changesOf(const language::FactPattern& pattern, NodeTicks during) const;

    /// How many facts and spans it has looked at.
    std::uint64_t work() const { return work_; }

private:
    /// A segment tree over one node's ticks. The facts of a relation that hold at a tick are those on the path from its
    /// leaf to the root.
    using SegmentTree = std::vector<std::vector<const History*>>;

    const SegmentTree& treeOf(const std::string& relation, NodeId node) const;

    const Trace& trace_;
    mutable std::mutex mutex_;
    mutable std::map<std::pair<NodeId, std::string>, SegmentTree> trees_;
    mutable std::atomic<std::uint64_t> work_ = 0;
};

/// Divides some ticks into stretches in which the facts that some literals read stay the same. One query then answers
/// for a whole stretch.
class Stretches {
public:
    /// Only the facts that agree with `fixed` count.
    Stretches(const TraceIndex& index, const Literals& literals, const language::Bindings& fixed, NodeTicks during);

    /// The first tick of the stretch that this tick is in.
    Tick startOf(Tick tick) const { return startOf(tick, changes_.size()); }
    /// The same, for only the first so many literals.
    Tick startOf(Tick tick, std::size_t literals) const;

private:
    Tick first_;
    /// For each literal. Unset for one that reads the tick's number, and so changes all the time.
    std::vector<std::optional<std::vector<Tick>>> changes_;
};

}  // namespace perdix::simulate
