#pragma once

#include <cstdint>
#include <optional>
#include <random>

namespace perdix {

/// Draws keys from 0 to `count` - 1: uniformly, or key k with a chance in proportion to 1 / (k + 1) ^ skew.
///
/// The skewed draw is Hörmann and Derflinger's rejection-inversion, which needs no table. Abseil's Zipf distribution
/// takes only skews above 1, and benchmarks mostly use 0.99.
class KeyDistribution {
public:
    KeyDistribution(std::int64_t count, std::optional<double> skew);

    std::int64_t operator()(std::mt19937_64& random) const;

private:
    /// The integral of x ^ -skew from 1 to x, and its inverse.
    double area(double x) const;
    double areaInverse(double y) const;

    std::int64_t count_;
    double skew_;
    double leastArea_;
    double mostArea_;
};

}  // namespace perdix
