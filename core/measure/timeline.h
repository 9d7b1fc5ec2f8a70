#pragma once

#include <cstdint>
#include <vector>

#include "core/runtime/clock.h"

namespace perdix {

/// When one load's commands were answered: a count for each step of time from its start, warm-up included.
struct Timeline {
    /// A long load has longer steps, and never more than so many.
    static constexpr std::size_t mostSteps = 64;

    Seconds step{0.05};
    std::vector<std::uint64_t> answered;
    /// Where the measured window starts.
    Seconds warmup{};

    void add(Seconds time, std::uint64_t answers);
    /// Leaves exactly the steps that were over by then, since part of one would look like a slump.
    void endAt(Seconds time);
    /// Commands a second.
    double rateIn(std::size_t index) const { return static_cast<double>(answered[index]) / step.count(); }
    /// 0 if there is no step.
    double highestRate() const;
};

}  // namespace perdix
