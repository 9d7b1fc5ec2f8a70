// The controller's part in checking properties on a real run. runtime/driver/fact_witness.h has each node's.
#pragma once

#include "core/deploy/cluster.h"
#include "core/simulate/run_properties.h"

namespace perdix::measure {

class RunWitness {
public:
    /// The cluster's nodes must watch some relation. It must outlive this.
    explicit RunWitness(deploy::Cluster& cluster) : cluster_(cluster) {}

    /// False if the frame is none of its business.
    bool take(const runtime::Frame& frame);
    /// Call it before an input goes into the outbox, so that the input comes after every output so far.
    void stamp(NodeId receiver);
    /// Asks the nodes what has held, up to the latest turn that the controller has heard of.
    simulate::HeldFacts collect();

private:
    deploy::Cluster& cluster_;
    std::uint64_t time_ = 0;
};

}  // namespace perdix::measure
