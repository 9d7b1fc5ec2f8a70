#include "core/runtime/node/tick_budget.h"

#include <algorithm>
#include <bit>

namespace perdix::runtime {

void TickBudget::observe(std::size_t taken, Duration cpu, bool leftSome) {
    constexpr int turnsBeforeDeciding = 3;
    constexpr int turnsAveraged = 8;
    if (taken == 0 || (!leftSome && cpu <= longTick)) return;
    // A budget that was not used up says nothing of what the tick got.
    if (!leftSome) level_ = std::clamp(static_cast<int>(std::bit_width(taken - 1)), lowestLevel, level_);
    ++observations_;
    Cost& cost = costs_[level_];
    if (!isKnown(level_)) cost = {};
    cost.turns = std::min(cost.turns + 1, turnsAveraged);
    cost.ofByte += (Seconds(cpu) / taken - cost.ofByte) / cost.turns;
    cost.observation = observations_;

    const bool canGrow = leftSome && level_ < highestLevel;
    if (canGrow && cpu < shortTick) {
        ++level_;
        return;
    }
    if (cost.turns < turnsBeforeDeciding) return;
    // An unknown level above is tried only if the step to this one is not known to have been in vain.
    if (canGrow && doublingPays(level_).value_or(doublingPays(level_ - 1).value_or(true))) {
        ++level_;
    } else if (cpu > longTick && level_ > lowestLevel && !doublingPays(level_ - 1).value_or(false)) {
        --level_;
    }
}

bool TickBudget::isKnown(int level) const {
    constexpr std::uint64_t observationsRemembered = 48;
    return costs_[level].turns > 0 && observations_ - costs_[level].observation < observationsRemembered;
}

std::optional<bool> TickBudget::doublingPays(int level) const {
    if (!isKnown(level) || !isKnown(level + 1)) return std::nullopt;
    return costs_[level + 1].ofByte < clearlyCheaper * costs_[level].ofByte;
}

}  // namespace perdix::runtime
