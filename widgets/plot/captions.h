// The words on a plot.
#pragma once

#include <QString>
#include <QStringList>
#include <vector>

#include "widgets/plot/plot_series.h"

namespace perdix {

/// The name and size, then the peak's load and busiest node.
QString legendEntry(const PlotSeries& series);
/// "310k/s, 2.58×". The ratio to the baseline is left out where the two do not have one CPU share.
QString peakLabel(const PlotSeries& series, const PlotSeries& baseline);
QString pointDetails(const PlotSeries& series, const LoadPoint& point);
/// States the CPU share, or each series' own if they differ.
QString cpuShareNote(const std::vector<PlotSeries>& allSeries);
/// These say what the marks of a chart stand for.
QString curveKey(const std::vector<PlotSeries>& allSeries);
QString gainKey(const std::vector<PlotSeries>& allSeries);
QStringList caveatNotes(const std::vector<PlotSeries>& allSeries);
/// What a screen reader says in place of the picture.
QString spokenSummary(const std::vector<PlotSeries>& allSeries);

}  // namespace perdix
