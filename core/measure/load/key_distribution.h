#pragma once

#include <cstdint>
#include <limits>
#include <optional>

namespace perdix::measure {

/// Steele, Lea and Flood's generator. Unlike the standard library's good ones, it costs nothing to seed.
class SplitMix {
public:
    using result_type = std::uint64_t;

    explicit SplitMix(std::uint64_t seed) : state_(seed) {}

    static constexpr result_type min() { return 0; }
    static constexpr result_type max() { return std::numeric_limits<result_type>::max(); }
    result_type operator()() {
        std::uint64_t bits = state_ += 0x9E3779B97F4A7C15;
        bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
        return bits ^ bits >> 31;
    }

private:
    std::uint64_t state_;
};

/// Draws keys from 0 to `count` - 1: uniformly, or key k with a chance in proportion to 1 / (k + 1) ^ skew.
///
/// The skewed draw is Hörmann and Derflinger's rejection-inversion, which needs no table. Abseil's Zipf distribution
/// takes only skews above 1, and benchmarks mostly use 0.99.
class KeyDistribution {
public:
    KeyDistribution(std::int64_t count, std::optional<double> skew);

    std::int64_t operator()(SplitMix& random) const;

private:
    /// The integral of x ^ -skew from 1 to x, and its inverse.
    double area(double x) const;
    double areaInverse(double y) const;

    std::int64_t count_;
    double skew_;
    double leastArea_;
    double mostArea_;
};

}  // namespace perdix::measure
