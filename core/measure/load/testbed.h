#pragma once

#include <functional>

#include "core/deploy/process_sample.h"
#include "core/measure/measurement.h"
#include "core/runtime/wire/outboxes.h"

namespace perdix::measure {

/// The nodes that one load is put on, and their clock: real processes, or machines in virtual time. Its calls are those
/// of deploy::Cluster, and throw as they do.
class Testbed {
public:
    using FrameHandler = std::function<void(NodeId from, const runtime::Frame&)>;

    Testbed() = default;
    Testbed(const Testbed&) = delete;
    Testbed& operator=(const Testbed&) = delete;
    virtual ~Testbed() = default;

    virtual Instant now() const = 0;
    /// For what the clients draw at random.
    virtual std::uint32_t drawSeed() = 0;

    virtual runtime::Outboxes& outboxes() = 0;
    virtual void exchange(Instant deadline) = 0;
    virtual void deliver(const FrameHandler& handler) = 0;
    virtual void pingAll(const FrameHandler& handler) = 0;

    virtual void apply(const std::vector<NodeId>& nodes, deploy::ProcessAction action) = 0;
    virtual void restart(NodeId node) = 0;
    virtual std::size_t livingNodes() const = 0;

    virtual void openWindow() = 0;
    /// Fills in the point's figures for CPU and memory, and its marks for the host and the generator. The nodes'
    /// Reports are delivered later.
    virtual void closeWindow(LoadPoint& point) = 0;
};

}  // namespace perdix::measure
