#include "core/measure/load/key_distribution.h"

#include <algorithm>
#include <cmath>
#include <random>

namespace perdix::measure {

KeyDistribution::KeyDistribution(std::int64_t count, std::optional<double> skew)
    : count_(count),
      skew_(skew.value_or(0)),
      leastArea_(area(1.5) - 1),
      mostArea_(area(static_cast<double>(count) + 0.5)) {}

std::int64_t KeyDistribution::operator()(SplitMix& random) const {
    if (skew_ == 0) return std::uniform_int_distribution<std::int64_t>(0, count_ - 1)(random);
    // Rank r owns the area from r - ½ to r + ½, which is a little more than its weight; the excess is drawn again.
    while (true) {
        const double drawn = std::uniform_real_distribution(leastArea_, mostArea_)(random);
        const double rank = std::max(std::round(areaInverse(drawn)), 1.0);
        if (rank > static_cast<double>(count_) || drawn < area(rank + 0.5) - std::pow(rank, -skew_)) continue;
        return static_cast<std::int64_t>(std::min<std::uint64_t>(static_cast<std::uint64_t>(rank), count_) - 1);
    }
}

double KeyDistribution::area(double x) const {
    const double power = 1 - skew_;
    return power == 0 ? std::log(x) : std::expm1(power * std::log(x)) / power;
}

double KeyDistribution::areaInverse(double y) const {
    const double power = 1 - skew_;
    return std::exp(power == 0 ? y : std::log1p(std::max(power * y, -1.0)) / power);
}

}  // namespace perdix::measure
