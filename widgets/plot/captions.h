// The words on a plot.
#pragma once

#include <QString>
#include <QStringList>
#include <cstdint>
#include <vector>

#include "widgets/plot/plot_series.h"

namespace perdix::widgets {

enum class EntryLength : std::uint8_t { Full, OneLine };

/// The name and size, then the peak's load and busiest node.
QString legendEntry(const PlotSeries& series, EntryLength length = EntryLength::Full);
/// "310k/s, 2.58×". The ratio to the baseline is left out where there is none to give.
QString peakLabel(const PlotSeries& series, const PlotSeries& baseline);
QString pointDetails(const PlotSeries& series, const LoadPoint& point);
bool differInCpuShare(const std::vector<PlotSeries>& allSeries);
bool areComparable(const std::vector<PlotSeries>& allSeries);
/// States the CPU share, or each series' own if they differ.
QString cpuShareNote(const std::vector<PlotSeries>& allSeries);
/// These say what the marks of a chart stand for.
QString curveKey(const std::vector<PlotSeries>& allSeries);
QString forecastKey(const std::vector<PlotSeries>& allSeries);
QString gainKey(const std::vector<PlotSeries>& allSeries);
QStringList caveatNotes(const std::vector<PlotSeries>& allSeries);
/// What a screen reader says in place of the picture.
QString spokenSummary(const std::vector<PlotSeries>& allSeries);

}  // namespace perdix::widgets
