#pragma once

#include <QObject>
#include <optional>
#include <thread>

#include "core/cluster/benchmark.h"
#include "widgets/document/measured_load.h"
#include "widgets/document/snapshot.h"

namespace perdix {

/// A benchmark, as far as it has got.
struct RunRecord {
    /// What was run: its original, and its current variant too if that is rewritten.
    SnapshotPtr snapshot;
    MeasuredPair measured;
    BenchmarkProgress progress;
    /// Unset while it runs.
    std::optional<RunStatus> status;
    Diagnostics diagnostics;
    /// Once the run has ended: every point of the original, and then of the rewritten program.
    std::vector<MeasuredLoad> loads;
};

/// Runs one benchmark at a time on a thread of its own, and keeps the record of the last.
class Runner : public QObject {
    Q_OBJECT

public:
    /// Does nothing while a run is under way.
    void start(const SnapshotPtr& snapshot, const BenchmarkSettings& settings);
    /// The run ends soon after, and keeps its points.
    void cancel();
    /// Cancels, and drops the record.
    void discard();

    bool running() const { return thread_.joinable(); }
    const std::optional<RunRecord>& record() const { return record_; }

signals:
    void started();
    void changed();
    /// The record's loads have come, or gone.
    void loadsChanged();

private:
    /// Called on the run's thread, to change the record on this object's.
    void post(std::function<void(RunRecord&)> change);
    void run(const DocumentSnapshot& snapshot, const BenchmarkSettings& settings, const std::stop_token& stop);

    std::optional<RunRecord> record_;
    /// Last, so that it is stopped and joined before anything else goes.
    std::jthread thread_;
};

}  // namespace perdix
