#pragma once

#include <vector>

#include "widgets/plot/series_chart.h"

namespace perdix::widgets {

/// Draws latency against throughput.
class LatencyChart : public SeriesChart {
public:
    LatencyChart();

private:
    struct PeakMark {
        double throughput;
        QCPItemLine* line;
        QCPItemText* label;
    };

    int drawSeries() override;
    QString key() const override;
    QString detailsNear(QPointF position) const override;
    void fitAxes();
    std::vector<ForecastPoint> forecastOf(const PlotSeries& series) const;
    void addForecast(const PlotSeries& series, const Look& look);
    void addSpread(const PlotSeries& series, const Look& look);
    void addSeries(const PlotSeries& series, const Look& look);
    void addPeakLines();
    void placeLabels();
    void addLimitMarks();

    /// Highest first.
    std::vector<PeakMark> peakMarks_;
};

}  // namespace perdix::widgets
