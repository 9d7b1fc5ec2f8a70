#pragma once

#include "widgets/plot/series_chart.h"

namespace perdix {

/// Draws throughput over time, for the chosen load of each series.
class TimelineChart : public SeriesChart {
public:
    TimelineChart();

private:
    int drawSeries() override;
    QString key() const override;
    QString detailsNear(QPointF position) const override;
    void addLine(const PlotSeries& series, const LoadPoint& point, const Look& look);
    void addKill(const KillOutcome& kill, const Look& look);
};

}  // namespace perdix
