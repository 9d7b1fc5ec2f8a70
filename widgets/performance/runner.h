#pragma once

#include <QObject>
#include <optional>
#include <thread>

#include "core/workspace/results.h"
#include "widgets/common/latest_job.h"
#include "widgets/document/measured_load.h"
#include "widgets/document/snapshot.h"

namespace perdix {

/// A benchmark, as far as it has got.
struct RunRecord : Run {
    /// Set while it runs.
    std::optional<BenchmarkProgress> progress;
    /// Once the run has ended: every point of the first entrant, and then of the second.
    std::vector<MeasuredLoad> loads;
};

/// Runs one benchmark at a time on a thread of its own, and keeps the record of the last.
class Runner : public QObject {
    Q_OBJECT

public:
    /// Measures the baseline and the current variant, or only one if they are the same. It does nothing while a run is
    /// under way.
    void start(const SnapshotPtr& snapshot, const BenchmarkSettings& settings);
    /// Takes an earlier run for the record, unless one is under way.
    void show(const Run& run);
    /// The run ends soon after, and keeps its points.
    void cancel();
    /// Cancels, and drops the record.
    void discard();

    bool running() const { return thread_.joinable(); }
    const std::optional<RunRecord>& record() const { return record_; }

signals:
    void started(const perdix::BenchmarkSettings& settings);
    /// The run has one more point, or has ended.
    void measured(const perdix::Run& run);
    void changed();
    /// The record's loads have come, or gone.
    void loadsChanged();

private:
    /// These are called on the run's thread. `post` changes the record on this object's.
    void run(const DocumentSnapshot& snapshot, const BenchmarkSettings& settings, const std::stop_token& stop);
    void post(std::function<void(RunRecord&)> change);

    bool isLive() const { return record_ && record_->progress; }

    std::optional<RunRecord> record_;
    LatestJob recalling_;
    /// Last, so that it is stopped and joined before anything else goes.
    std::jthread thread_;
};

}  // namespace perdix
