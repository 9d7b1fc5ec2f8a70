#pragma once

#include <QObject>
#include <mutex>
#include <optional>
#include <thread>

#include "core/deploy/service.h"
#include "widgets/document/measured_load.h"
#include "widgets/document/snapshot.h"

namespace perdix::widgets {

/// Serves one snapshot's current variant, on a thread of its own.
class Server : public QObject {
    Q_OBJECT

public:
    enum class Phase : std::uint8_t { Stopped, Starting, Serving, Stopping };

    /// Only while it is stopped.
    void start(const SnapshotPtr& snapshot, const LaunchSettings& launch);
    void stop();
    void order(deploy::NodeOrder order);

    Phase phase() const { return phase_; }
    bool isCompiled() const { return isCompiled_; }
    /// While it is starting: whether it waits for the compiler.
    bool isCompiling() const { return isCompiling_; }
    /// Null while it is stopped.
    const SnapshotPtr& snapshot() const { return snapshot_; }
    /// Empty until it serves.
    const deploy::ServiceStatus& status() const { return status_; }
    /// The last second's rates, for the graph. Unset until a second has been counted.
    std::optional<MeasuredLoad> liveLoad() const;

signals:
    void changed();
    /// Clients can connect now.
    void ready();
    void noted(const perdix::Diagnostic& note);

private:
    void run(const SnapshotPtr& snapshot, const LaunchSettings& launch, const std::stop_token& stop);
    void finish(const Diagnostics& diagnostics);

    Phase phase_ = Phase::Stopped;
    bool isCompiled_ = false;
    bool isCompiling_ = false;
    SnapshotPtr snapshot_;
    std::shared_ptr<const MeasuredProgram> program_;
    deploy::ServiceStatus status_;
    std::mutex ordersMutex_;
    std::vector<deploy::NodeOrder> orders_;
    /// Last, so that it is stopped and joined before anything else goes.
    std::jthread thread_;
};

}  // namespace perdix::widgets
