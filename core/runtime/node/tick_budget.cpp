#include "core/runtime/node/tick_budget.h"

#include <algorithm>
#include <bit>

namespace perdix::runtime {

void TickBudget::observe(std::size_t taken, Duration cpu, bool leftSome) {
    constexpr int observationsRemembered = 32;
    if (taken == 0 || (!leftSome && cpu <= longTick)) return;
    if (++observations_ % observationsRemembered == 0) costs_ = {};
    // A budget that was not used up says nothing of what the tick got.
    if (!leftSome) level_ = std::clamp(static_cast<int>(std::bit_width(taken - 1)), lowestLevel, level_);
    costs_[level_] = Seconds(cpu) / taken;

    // An unknown level above is tried only if the step to this one is not known to have been in vain.
    const bool lastDoublingPaid = doublingPays(level_ - 1).value_or(true);
    if (leftSome && level_ < highestLevel && (cpu < shortTick || doublingPays(level_).value_or(lastDoublingPaid))) {
        ++level_;
    } else if (cpu > longTick && level_ > lowestLevel && !doublingPays(level_ - 1).value_or(false)) {
        --level_;
    }
}

std::optional<bool> TickBudget::doublingPays(int level) const {
    if (!costs_[level] || !costs_[level + 1]) return std::nullopt;
    return *costs_[level + 1] < clearlyCheaper * *costs_[level];
}

}  // namespace perdix::runtime
