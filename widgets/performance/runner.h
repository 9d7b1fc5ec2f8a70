#pragma once

#include <QObject>
#include <atomic>
#include <deque>
#include <optional>
#include <thread>

#include "widgets/common/latest_job.h"
#include "widgets/performance/run_request.h"

namespace perdix::widgets {

/// A run, as far as it has got.
struct RunRecord : workspace::Run {
    /// From 1, in the order in which runs came to this window.
    int number = 0;
    /// Whether it is in the plot.
    bool shown = true;
    /// Set while it runs.
    std::optional<BenchmarkProgress> progress;
    /// Once the run has ended: every point of each entrant in turn.
    std::vector<MeasuredLoad> loads;
    /// Set while it runs and its timeline is followed, from the first news of a load.
    std::optional<LoadUnderWay> underWay;
};

using RunRecords = std::vector<const RunRecord*>;

/// Works through a queue of runs, one at a time and on a thread of its own, and keeps their records.
class Runner : public QObject {
    Q_OBJECT

public:
    /// A run that starts at once is shown alone. One that had to wait joins those that are shown.
    void enqueue(RunRequest request);
    void dropWaiting(std::size_t position);
    /// Shows an earlier run alone, or beside one that is under way.
    void show(const workspace::Run& run);
    void setShown(std::size_t position, bool shown);
    /// Following a load costs the GUI thread a redraw several times a second, so it is done only on request.
    void followTimeline(bool follows);
    /// The run ends soon after, and keeps its points. Those that wait are dropped.
    void cancel();
    /// Cancels, and drops all records.
    void discard();

    bool running() const { return thread_.joinable(); }
    const std::deque<RunRequest>& waiting() const { return waiting_; }
    /// Both have the oldest first.
    const std::deque<RunRecord>& records() const { return records_; }
    RunRecords shown() const;
    /// Null if none is under way.
    const RunRecord* live() const;

signals:
    void started(const perdix::BenchmarkSettings& settings);
    /// The run has one more point, or has ended.
    void measured(const perdix::workspace::Run& run);
    /// Only the queue or the progress has changed.
    void progressed();
    /// There is more of the load that is under way.
    void timelineGrew();
    /// The figures that are shown have changed.
    void changed();
    /// So have their loads.
    void loadsChanged();

private:
    void startNext();
    void addRecord(RunRecord record);
    void announceLoads();
    /// These are called on the run's thread. `post` changes the live record on this object's.
    void run(const RunRequest& request, const std::stop_token& stop);
    void post(std::function<void(RunRecord&)> change);

    std::deque<RunRequest> waiting_;
    std::deque<RunRecord> records_;
    std::atomic<bool> followsTimeline_ = false;
    LatestJob recalling_;
    /// Last, so that it is stopped and joined before anything else goes.
    std::jthread thread_;
};

}  // namespace perdix::widgets
