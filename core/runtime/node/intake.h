#pragma once

#include <algorithm>
#include <optional>
#include <utility>

#include "core/runtime/driver/node_driver.h"
#include "core/runtime/net/frame_delivery.h"
#include "core/runtime/node/tick_budget.h"

namespace perdix::runtime {

/// How much input a turn takes, and in which slices, in a real process and in virtual time alike.
///
/// Each slice is one tick. The tables of a small tick stay in the processor's cache. But a tick that is slow even on a
/// small slice has a fixed cost, which should not be paid many times.
class Intake {
public:
    /// A flush costs a turn so much that a node with a log takes all the input there is.
    explicit Intake(const NodeDriver& driver) : driver_(driver) {
        if (!driver.logs()) budget_.emplace();
    }

    /// `deliver(bytes)` hands the driver about so much, and returns its Delivery. `tick()` calls `tickOnSlice`, and
    /// returns the CPU time of that. The last slice is left for the turn's own tick.
    template <class Deliver, class Tick>
    void take(const Deliver& deliver, const Tick& tick) {
        const std::size_t budget = budget_ ? budget_->bytes() : TickBudget::mostBytes;
        taken_ = deliver(driver_.isProbed() ? budget : std::min(slice_, budget));
        while (taken_.leftSome && !taken_.mustRead && taken_.bytes < budget) {
            // Repeats, and messages that are only passed on, need no tick.
            if (driver_.hasNews()) {
                if (!driver_.allowsExtraTick()) return;
                resizeSlice(tick());
            }
            const std::size_t before = taken_.bytes;
            taken_ = deliver(std::min(slice_, budget - before));
            taken_.bytes += before;
        }
    }

    /// `cpuOfTurn()` is not called for a node with a log.
    template <class Cpu>
    void endTurn(const Cpu& cpuOfTurn) {
        if (budget_) budget_->observe(taken_.bytes, cpuOfTurn(), taken_.leftSome && taken_.bytes >= budget_->bytes());
    }

private:
    static constexpr std::size_t smallestSlice = std::size_t{48} << 10;

    void resizeSlice(Duration tick) {
        constexpr int slicesBetweenTries = 16;
        constexpr double inVain = 1.7;
        const std::optional<Duration> atHalf = std::exchange(beforeDoubling_, std::nullopt);
        const bool wasInVain = atHalf && tick > inVain * *atHalf;
        if (wasInVain) slicesUntilTry_ = slicesBetweenTries;
        if (wasInVain || tick <= TickBudget::longTick) {
            slice_ = std::max(slice_ / 2, smallestSlice);
        } else if (slicesUntilTry_ > 0) {
            --slicesUntilTry_;
        } else if (slice_ < TickBudget::mostBytes) {
            beforeDoubling_ = tick;
            slice_ *= 2;
        }
    }

    const NodeDriver& driver_;
    std::optional<TickBudget> budget_;
    std::size_t slice_ = smallestSlice;
    /// What the last tick took, if the slice was doubled after it.
    std::optional<Duration> beforeDoubling_;
    int slicesUntilTry_ = 0;
    Delivery taken_;
};

}  // namespace perdix::runtime
