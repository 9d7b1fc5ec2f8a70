// Judges the `.never` lines on one run. As in the checker, a property is broken if, after any tick, its body matches
// the facts that have held until then. So a negated atom asks whether a fact had held by that tick, and not at the end.
#pragma once

#include <map>

#include "core/simulate/property_check.h"
#include "core/simulate/trace.h"

namespace perdix::simulate {

/// Orders the ticks of all nodes, so that a cause comes before its effect.
struct RunTime {
    /// The step of a schedule, or the logical time of a real run. Nodes start at 0.
    std::uint64_t step = 0;
    NodeId node;
    Tick tick = 0;

    auto operator<=>(const RunTime&) const = default;
};

/// When each fact first held in a run, on any node.
class HeldFacts {
public:
    /// They may come in any order.
    void add(const Fact& fact, RunTime time);
    /// Notes a tick, with facts or without. Properties are judged from the first one on.
    void addTick(RunTime time);

    /// The facts that first held at each time.
    std::map<RunTime, std::vector<const Fact*>> byTime() const;
    /// Those that have held by this time. It refers to this object.
    engine::FactSource until(RunTime time) const;

private:
    std::map<Fact, RunTime> firstTimes_;
    std::optional<RunTime> firstTick_;
};

struct RunVerdict : PropertyResult {
    /// For a flaw: the step at which it first shows.
    std::uint64_t step = 0;
    /// Set if it is undecided because of a limit.
    std::optional<Diagnostic> limit;
};

/// A verdict for each property, in their order.
std::vector<RunVerdict> judgeRun(const PropertyCheck& check, const HeldFacts& held);
std::vector<RunVerdict> judgeRun(const Trace& trace);

}  // namespace perdix::simulate
