#pragma once

#include <vector>

#include "core/cluster/launch/cluster.h"
#include "core/cluster/measurement.h"

namespace perdix {

/// How many cores this process may use, by its affinity and its control group's quota.
double usableCores();

/// Measures who uses the host's CPU from now on: the nodes, the calling thread as the load generator, and anyone else.
class CpuMeter {
public:
    CpuMeter(const Cluster& cluster, const Deployment& deployment);

    /// Fills in the point's figures for CPU and memory, and its marks for the host and the generator.
    void report(LoadPoint& point, double cpuShare) const;

private:
    struct TaskUsage {
        Seconds running{};
        /// Ready to run, but without a core.
        Seconds queued{};
        std::uint64_t residentBytes = 0;
    };
    struct Reading {
        Instant time;
        TaskUsage generator;
        std::vector<TaskUsage> nodes;
        /// For each core that this process may use, on average. Unset if the system does not say.
        std::optional<Seconds> idle;
    };
    Reading read() const;

    const Cluster& cluster_;
    const Deployment& deployment_;
    Reading start_;
};

}  // namespace perdix
