#pragma once

#include <algorithm>

#include "core/runtime/node/tick_budget.h"

namespace perdix::runtime {

/// How many bytes of a turn's input go into one tick. The tables of a small tick stay in the processor's cache. But a
/// tick that is slow even on a small slice has a fixed cost, which should not be paid many times.
class SliceSize {
public:
    std::size_t bytes() const { return bytes_; }
    void observe(Duration tick) {
        if (tick > TickBudget::longTick) bytes_ = std::min(2 * bytes_, TickBudget::mostBytes);
        if (tick < TickBudget::shortTick) bytes_ = std::max(bytes_ / 2, fewestBytes);
    }

private:
    static constexpr std::size_t fewestBytes = std::size_t{48} << 10;

    std::size_t bytes_ = fewestBytes;
};

}  // namespace perdix::runtime
