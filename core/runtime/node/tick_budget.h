#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <optional>

#include "core/runtime/clock.h"

namespace perdix::runtime {

/// How many bytes of input one turn gets.
///
/// Closed-loop clients answer a burst with a burst. If a node took all of a costly one in a single tick, the stages of
/// a pipeline would take turns to work. So the budget halves while ticks take long. But a tick may also have a large
/// fixed cost, which only much input pays for. So it doubles wherever that makes a byte clearly cheaper.
class TickBudget {
public:
    /// Long enough that a turn's system calls are a small part of it.
    static constexpr Duration shortTick = std::chrono::microseconds(500);
    static constexpr Duration longTick = 3 * shortTick;
    /// Of what a byte cost before the budget was doubled.
    static constexpr double clearlyCheaper = 0.93;
    static constexpr std::size_t mostBytes = std::size_t{16} << 20;

    std::size_t bytes() const { return std::size_t{1} << level_; }
    /// A turn took so many bytes and so much CPU. `leftSome`: it left input waiting.
    void observe(std::size_t taken, Duration cpu, bool leftSome);

private:
    /// A budget is two to the power of its level.
    static constexpr int lowestLevel = 4;
    static constexpr int highestLevel = std::countr_zero(mostBytes);

    /// What a byte cost at one level, in the mean. One turn's cost is too noisy to decide by.
    struct Cost {
        Seconds ofByte{};
        int turns = 0;
        /// The number of the last one.
        std::uint64_t observation = 0;
    };

    /// An old cost is forgotten, so that its level is tried again.
    bool isKnown(int level) const;
    /// Unset if it is not known.
    std::optional<bool> doublingPays(int level) const;

    int level_ = 10;
    std::array<Cost, highestLevel + 1> costs_{};
    std::uint64_t observations_ = 0;
};

}  // namespace perdix::runtime
