#pragma once

#include <vector>

#include "widgets/plot/plot_series.h"
#include "widgets/plot/plot_sheet.h"

namespace perdix {

struct ChartContent {
    QString title;
    std::vector<PlotSeries> series;
    /// Paragraphs below the plot, after the one on the CPU share.
    QStringList notes;
    LegendPlace legendPlace = LegendPlace::Above;
};

/// Draws latency against throughput, for the screen and for files alike.
class Chart : public PlotSheet {
public:
    explicit Chart(QWidget* parent = nullptr);

    void present(ChartContent content);
    int pointCount() const { return pointCount_; }

protected:
    bool event(QEvent* event) override;

private:
    struct PeakMark {
        double throughput;
        QCPItemLine* line;
        QCPItemText* label;
    };

    void fitAxes();
    void addSpread(const PlotSeries& series, const Look& look);
    void addSeries(const PlotSeries& series, const Look& look);
    void addPeakLines();
    void placeLabels();
    void addLimitMarks();
    void addPlaceholder();
    QString detailsNear(QPointF position) const;

    ChartContent content_;
    /// Highest first.
    std::vector<PeakMark> peakMarks_;
    int pointCount_ = 0;
};

}  // namespace perdix
