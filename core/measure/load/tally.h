#pragma once

#include <vector>

#include "core/language/syntax.h"
#include "core/measure/load/histogram.h"
#include "core/measure/load/workload.h"
#include "core/measure/measurement.h"

namespace perdix::measure {

/// What became of the commands of one phase of a load, for each `.workload` line and for all.
class Tally {
public:
    explicit Tally(const Program& program);

    void add(const Workload::Reply& reply, Duration latency) {
        if (reply.refuses) {
            ++refused_;
            ++lines_[reply.line].refused;
            return;
        }
        latencies_.record(latency);
        if (isMix_) lines_[reply.line].latencies.record(latency);
    }
    std::uint64_t answered() const { return latencies_.count(); }
    /// Those that were answered or refused.
    std::uint64_t ended() const { return answered() + refused_; }
    /// The point must have its length already.
    void report(LoadPoint& point) const;

private:
    struct Line {
        const ClientInput* syntax;
        /// Empty for an only line, which has the latencies of all.
        LatencyHistogram latencies;
        std::uint64_t refused = 0;
    };

    std::vector<Line> lines_;
    bool isMix_ = false;
    LatencyHistogram latencies_;
    std::uint64_t refused_ = 0;
};

}  // namespace perdix::measure
