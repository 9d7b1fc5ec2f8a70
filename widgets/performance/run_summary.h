#pragma once

#include <QString>
#include <QStringList>
#include <vector>

#include "widgets/performance/runner.h"
#include "widgets/plot/plot_series.h"

namespace perdix::widgets {

/// What may be said of a run, in plain text.
struct RunSummary {
    /// "2.58×", "120k/s" or "Inconclusive". Empty unless the run finished, since a peak so far is no peak.
    QString figure;
    /// What the figure means, or why there is none.
    QString meaning;
    /// Each reason not to take the figure at face value.
    QStringList caveats;
    /// The figures of each `.workload` line, if there are several.
    QStringList mix;
};

RunSummary summarize(const RunRecord& record);
/// The figure of the last of these, and the caveats of all. There must be one.
RunSummary summarize(const RunRecords& records);
/// Names have the number of their run, if there are several.
std::vector<PlotSeries> seriesOf(const RunRecords& records);
QString nameIn(const RunRecords& records, const RunRecord& record, const QString& name);
/// Why these should not be read side by side; empty if they can be.
QString warningOnOverlay(const RunRecords& records);

}  // namespace perdix::widgets
