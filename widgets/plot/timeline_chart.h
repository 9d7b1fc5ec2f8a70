#pragma once

#include "widgets/plot/series_chart.h"

namespace perdix::widgets {

/// Draws throughput over time, for the chosen load of each series.
class TimelineChart : public SeriesChart {
public:
    TimelineChart();

private:
    int drawSeries() override;
    QString key() const override;
    QString detailsNear(QPointF position) const override;
    void addLine(const PlotSeries& series, const LoadPoint& point, const Look& look);
    void addKill(const KillOutcome& kill, const QString& label, Qt::PenStyle style, const Look& look);
    void addPause(const NodePause& pause, const Look& look);
    /// Once for all series, and below the labels before it.
    void addLabel(const QString& text, double seconds);

    QStringList labels_;
};

}  // namespace perdix::widgets
