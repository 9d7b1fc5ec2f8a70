// What several runs of a program say together.
#pragma once

#include <optional>
#include <vector>

#include "widgets/plot/plot_series.h"

namespace perdix {

struct Extent {
    double least = 0;
    double most = 0;
};

struct Gain {
    /// Peak against peak.
    double ratio = 0;
    /// Of the same ratio within each run.
    Extent extent;
};

/// Each load is shown by the run with the median throughput there, or the lower of the middle two, and with the marks
/// of every run. There must be a run, and all must have one program and CPU share.
PlotSeries seriesOfRuns(QString name, std::vector<Measurement> runs);
/// Over all runs, at the load of one of the series' points.
Extent throughputExtent(const PlotSeries& series, const LoadPoint& point);
/// Unset unless both have a peak, at one CPU share. Runs are paired in their order.
std::optional<Gain> gainOver(const PlotSeries& baseline, const PlotSeries& series);

}  // namespace perdix
