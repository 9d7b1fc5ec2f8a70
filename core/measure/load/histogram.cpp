#include "core/measure/load/histogram.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace perdix::measure {
namespace {

/// A bucket holds the numbers of nanoseconds that have the same length and the same so many leading bits.
constexpr int leadingBits = 8;
constexpr std::size_t bucketsPerDoubling = std::size_t{1} << (leadingBits - 1);

std::size_t bucketOf(std::uint64_t nanoseconds) {
    const int dropped = std::max(static_cast<int>(std::bit_width(nanoseconds)) - leadingBits, 0);
    return dropped * bucketsPerDoubling + (nanoseconds >> dropped);
}

std::uint64_t middleOf(std::size_t bucket) {
    const std::size_t dropped = std::max<std::size_t>(bucket / bucketsPerDoubling, 1) - 1;
    return ((bucket - dropped * bucketsPerDoubling) << dropped) + (std::uint64_t{1} << dropped) / 2;
}

}  // namespace

LatencyHistogram::LatencyHistogram() : buckets_(bucketOf(std::chrono::nanoseconds::max().count()) + 1) {}

void LatencyHistogram::findBucket(Duration latency) {
    last_ = latency;
    lastBucket_ = bucketOf(std::max<std::int64_t>(std::chrono::nanoseconds(latency).count(), 0));
}

Duration LatencyHistogram::quantile(double part) const {
    const double rank = std::max(std::ceil(part * static_cast<double>(count_)), 1.0);
    std::uint64_t seen = 0;
    for (std::size_t bucket = 0; bucket < buckets_.size(); ++bucket) {
        seen += buckets_[bucket];
        if (static_cast<double>(seen) >= rank) return std::chrono::nanoseconds(middleOf(bucket));
    }
    return {};
}

}  // namespace perdix::measure
