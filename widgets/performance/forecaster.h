#pragma once

#include <QObject>
#include <deque>

#include "core/measure/benchmark.h"
#include "widgets/common/latest_job.h"
#include "widgets/performance/run_summary.h"

namespace perdix::widgets {

class Document;

/// Simulates the curves of the baseline, the current variant and the preview, unasked and one at a time.
class Forecaster : public QObject {
    Q_OBJECT

public:
    explicit Forecaster(const Document& document);

    /// It works only while it is active, but keeps what it has.
    void setActive(bool active);
    /// It takes from them whether logs are written, and the link delay.
    void setSettings(const BenchmarkSettings& settings);

    /// The baseline comes first.
    std::vector<PlotSeries> series() const;
    /// Of the last series, against the first.
    RunSummary summary() const;

signals:
    void changed();

private:
    struct Wanted {
        QString name;
        Variant variant;
        /// Its `textOf`.
        QString printed;
    };

    struct Curve {
        QString printed;
        RunResult<Measurement> result;
        bool hasEnded = false;
    };

    void followDocument();
    void startNext();
    void dropUnfinished();
    const Curve* curveOf(const QString& printed) const;

    const Document& document_;
    BenchmarkSettings settings_;
    bool active_ = false;
    std::vector<Wanted> wanted_;
    /// The newest comes last, and is the only one that may not have ended.
    std::deque<Curve> curves_;
    /// Tells the points of the job that is running from those of one that was dropped.
    std::uint64_t jobNumber_ = 0;
    LatestJob job_;
};

}  // namespace perdix::widgets
