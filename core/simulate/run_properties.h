// Judges properties on one run. As in the checker, a plain `.never` is broken if, after any tick, its body matches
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
    /// As `PropertyCheck::pick` gives them. They may come in any order.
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

/// A `.sometimes` is held if it matches, and otherwise undecided, since another run may.
struct RunVerdict : PropertyResult {
    /// For a flaw: the step at which it first shows.
    std::uint64_t step = 0;
    /// Set if it is undecided because of a limit, or because the run does not calm down.
    std::optional<Diagnostic> limit;
    /// For a `.never finally`: the run, and after it the steps in which it calms down.
    TracePtr calmed;
};

/// A verdict for each of the check's properties, in their order. Those that read present facts are undecided.
std::vector<RunVerdict> judgeRun(const PropertyCheck& check, const HeldFacts& held);
/// Judges every kind. For `.never finally`, it lets a copy of the run calm down.
std::vector<RunVerdict> judgeRun(const PropertyCheck& check, const Trace& trace);
std::vector<RunVerdict> judgeRun(const Trace& trace);

}  // namespace perdix::simulate
