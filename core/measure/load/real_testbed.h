#pragma once

#include <random>

#include "core/measure/load/cpu_meter.h"
#include "core/measure/load/testbed.h"

namespace perdix::measure {

/// One process for each node. Like a Cluster, it must end on the thread that made it.
class RealTestbed final : public Testbed {
public:
    RealTestbed(const deploy::ShippedProgram& program, deploy::ClusterOptions options, Diagnostics& warnings)
        : deployment_(program.executable().deployment()), cluster_(program, std::move(options), warnings) {}

    Instant now() const override { return Clock::now(); }
    std::uint32_t drawSeed() override { return std::random_device()(); }

    runtime::Outboxes& outboxes() override { return cluster_.outboxes(); }
    void exchange(Instant deadline) override { cluster_.exchange(deadline); }
    void deliver(const FrameHandler& handler) override { cluster_.deliver(handler); }
    void pingAll(const FrameHandler& handler) override { cluster_.pingAll(handler); }

    void apply(const std::vector<NodeId>& nodes, deploy::ProcessAction action) override {
        cluster_.apply(nodes, action);
    }
    void restart(NodeId node) override { cluster_.restart(node); }
    std::size_t livingNodes() const override { return cluster_.livingNodes(); }

    void openWindow() override {
        cluster_.openWindow();
        meter_.emplace(cluster_, deployment_);
    }
    void closeWindow(LoadPoint& point) override {
        meter_.value().report(point);
        cluster_.closeWindow();
    }

private:
    const Deployment& deployment_;
    deploy::Cluster cluster_;
    std::optional<CpuMeter> meter_;
};

}  // namespace perdix::measure
