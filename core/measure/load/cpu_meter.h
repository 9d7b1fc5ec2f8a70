#pragma once

#include <vector>

#include "core/deploy/cluster.h"
#include "core/measure/measurement.h"

namespace perdix::measure {

/// Measures who uses CPU from now on: the nodes, the calling thread as the load generator, and anyone else on this
/// host.
class CpuMeter {
public:
    CpuMeter(deploy::Cluster& cluster, const Deployment& deployment);

    /// Fills in the point's figures for CPU and memory, and its marks for the host and the generator.
    void report(LoadPoint& point) const;

private:
    struct Reading {
        deploy::ProcessSample generator;
        /// Unset if the system does not say.
        std::optional<Seconds> idlePerCore;
        std::vector<deploy::ProcessSample> nodes;
    };
    Reading read() const;

    deploy::Cluster& cluster_;
    const Deployment& deployment_;
    Reading start_;
};

}  // namespace perdix::measure
