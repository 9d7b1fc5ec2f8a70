// The controller's part in checking properties on a real run. runtime/driver/fact_witness.h has each node's.
#pragma once

#include "core/deploy/cluster.h"
#include "core/measure/testimony.h"

namespace perdix::measure {

class RunWitness {
public:
    /// The cluster's nodes must watch some relation. It and the deployment must outlive this.
    RunWitness(deploy::Cluster& cluster, const Deployment& deployment) : cluster_(cluster), deployment_(deployment) {}

    /// False if the frame is none of its business.
    bool take(const runtime::Frame& frame);
    /// Call it before the input goes into the outbox, so that the input comes after every output so far.
    void sending(const SendEvent& input);
    /// Asks the nodes what they saw, up to the latest turn that the controller has heard of. Call it once.
    Testimony collect();

private:
    deploy::Cluster& cluster_;
    const Deployment& deployment_;
    std::uint64_t time_ = 0;
    Testimony testimony_;
};

}  // namespace perdix::measure
