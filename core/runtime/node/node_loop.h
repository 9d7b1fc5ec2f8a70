#pragma once

#include <optional>

#include "core/runtime/driver/node_driver.h"
#include "core/runtime/log/readable_log.h"
#include "core/runtime/log/write_ahead_log.h"
#include "core/runtime/net/transport.h"
#include "core/runtime/node/intake.h"
#include "core/runtime/node/node_meter.h"
#include "core/runtime/node/throttle.h"

namespace perdix::runtime {

/// Serves a NodeDriver in a real process, with the transport, the log's files and the clocks. Each turn takes what has
/// arrived, ticks, waits out the CPU share, commits the log, and only then lets the messages leave.
///
/// Whatever needs a measured time is done here: the size of a turn's input, heartbeats and profiles.
class NodeLoop final : private FrameReceiver {
public:
    /// A later incarnation than the first recovers from its log. `privateFolder` outlasts this process, and takes the
    /// log of a run that has restarts but no folder for logs.
    NodeLoop(Transport& transport, const JoinToken& token, const control::Setup& setup, ExecutablePtr executable,
             const std::filesystem::path& privateFolder, const compiled::CompiledProgram* code = nullptr);

    /// Reports Ready, and returns once the controller is gone. Throws what stops the node.
    void run();

private:
    void received(NodeId from, const Frame& frame) override;
    void disconnected(NodeId peer) override;
    void abandoned(NodeId peer) override;
    std::size_t firstRows(const Frame& frame, std::size_t wanted) override;

    void createLogs(const LogPlace& place, const control::Setup& setup);
    void recover(const LogPlace& place, const control::Setup& setup);
    void meetPeers(const control::Directory& directory);
    void takeInput();
    void finishTurn();
    void followOwnMessages();
    void serveWindow();
    Duration cpuOfTurn();
    void sendHeartbeat();

    Transport& transport_;
    Outboxes& outboxes_;
    NodeId self_;
    Incarnation incarnation_;
    NodeId controller_;
    ExecutablePtr executable_;
    double cpuShare_;
    Duration heartbeatInterval_;
    NodeDriver driver_;
    std::optional<WriteAheadLog> log_;
    std::optional<ReadableLog> readableLog_;
    /// Set when the run starts.
    std::optional<Throttle> throttle_;
    Instant turnStart_;
    Instant nextTurn_ = Instant::max();
    Instant nextHeartbeat_ = Instant::max();
    Intake intake_{driver_};
    Duration cpuAtLastLongTurn_{};
    /// Set while the controller measures.
    std::optional<NodeMeter> meter_;
    bool windowOpens_ = false;
    bool windowCloses_ = false;
    bool windowRenews_ = false;
    bool controllerGone_ = false;
};

}  // namespace perdix::runtime
