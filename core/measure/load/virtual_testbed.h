#pragma once

#include <random>
#include <stop_token>

#include "core/deploy/shipped_program.h"
#include "core/engine/interruption.h"
#include "core/measure/load/testbed.h"
#include "core/simulate/virtual_time/virtual_cluster.h"

namespace perdix::measure {

/// The nodes in virtual time. It starts no process, and must end on the thread that made it.
class VirtualTestbed final : public Testbed {
public:
    /// The nodes' warnings are added to `warnings`, each once.
    VirtualTestbed(const deploy::ShippedProgram& program, simulate::VirtualClusterOptions options,
                   const std::stop_token& stop, Diagnostics& warnings);

    Instant now() const override { return cluster_.now(); }
    std::uint32_t drawSeed() override { return static_cast<std::uint32_t>(seeds_()); }

    runtime::Outboxes& outboxes() override { return cluster_.outboxes(); }
    void exchange(Instant deadline) override;
    void deliver(const FrameHandler& handler) override;
    /// No node can hang here.
    void pingAll(const FrameHandler& /*handler*/) override {}

    void apply(const std::vector<NodeId>& nodes, deploy::ProcessAction action) override;
    void restart(NodeId node) override { cluster_.restart(node); }
    std::size_t livingNodes() const override { return reporters_; }

    void openWindow() override;
    void closeWindow(LoadPoint& point) override;

private:
    const deploy::ShippedProgram& program_;
    Diagnostics& warnings_;
    engine::Interruption interruption_;
    simulate::VirtualCluster cluster_;
    std::mt19937 seeds_{std::mt19937::default_seed};
    Instant windowStart_;
    /// Those that were alive when the window closed, and their Reports until they are delivered.
    std::size_t reporters_ = 0;
    std::vector<std::pair<NodeId, runtime::control::Report>> reports_;
};

}  // namespace perdix::measure
