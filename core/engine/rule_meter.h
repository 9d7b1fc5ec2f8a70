#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "core/engine/operation_counts.h"

namespace perdix::engine {

struct RuleCounters {
    /// The ticks in which the rule had work to do.
    std::uint64_t runs = 0;
    /// Its conclusions, derived or retracted.
    std::uint64_t facts = 0;
    /// CPU time. It stays zero unless the node times its rules.
    std::chrono::nanoseconds time{};
    /// The rows that its scans read: a measure of work that is alike in every run.
    std::uint64_t rows = 0;
    /// Those of `facts` that are no conclusions of its own, but rows of a projection that it reads.
    std::uint64_t projected = 0;
    OperationCounts operations{};

    bool hasFired() const { return facts > projected; }
    RuleCounters& operator+=(const RuleCounters& more) {
        operations += more.operations;
        return *this = {runs + more.runs, facts + more.facts,         time + more.time,
                        rows + more.rows, projected + more.projected, operations};
    }
};

/// Charges CPU time to whichever rule is running. Reading the CPU clock is a system call, so laps are taken by the wall
/// clock, and only one that is long enough to hide a preemption is checked against the CPU clock.
class RuleMeter {
public:
    RuleMeter(std::size_t rules, bool timed) : counters_(rules), lastTicks_(rules), timed_(timed) {}

    const std::vector<RuleCounters>& counters() const { return counters_; }
    /// Call it when the node may have slept since its last tick.
    void wake();

    /// The rule is charged until the next `enter` or `leave`.
    RuleCounters& enter(std::size_t rule, std::uint64_t tick) {
        if (std::exchange(lastTicks_[rule], tick) != tick) ++counters_[rule].runs;
        if (timed_ && running_ != &counters_[rule]) switchTo(&counters_[rule]);
        return counters_[rule];
    }
    void addFacts(std::size_t rule, std::uint64_t facts) { counters_[rule].facts += facts; }
    void leave() {
        if (running_) switchTo(nullptr);
    }

private:
    void switchTo(RuleCounters* next);

    std::vector<RuleCounters> counters_;
    std::vector<std::optional<std::uint64_t>> lastTicks_;
    bool timed_;
    unsigned wakes_ = 0;
    RuleCounters* running_ = nullptr;
    std::chrono::steady_clock::time_point lapStart_;
    /// The CPU clock's last reading, and the laps since.
    std::chrono::nanoseconds accounted_{};
};

}  // namespace perdix::engine
