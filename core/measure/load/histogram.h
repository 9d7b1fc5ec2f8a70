#pragma once

#include <cstdint>
#include <vector>

#include "core/runtime/clock.h"

namespace perdix::measure {

/// Counts latencies in buckets that widen with their value, so that any quantile is right to within 0.4%.
class LatencyHistogram {
public:
    LatencyHistogram();

    void record(Duration latency) {
        // The commands of one burst all took the same time.
        if (latency != last_) findBucket(latency);
        ++buckets_[lastBucket_];
        ++count_;
    }
    std::uint64_t count() const { return count_; }
    /// The least latency that so large a part of all does not exceed; zero if there are none.
    Duration quantile(double part) const;

private:
    void findBucket(Duration latency);

    Duration last_{};
    std::size_t lastBucket_ = 0;
    std::vector<std::uint64_t> buckets_;
    std::uint64_t count_ = 0;
};

}  // namespace perdix::measure
