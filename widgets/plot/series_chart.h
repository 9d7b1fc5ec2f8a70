#pragma once

#include <memory>
#include <vector>

#include "widgets/plot/figure.h"
#include "widgets/plot/plot_sheet.h"

namespace perdix::widgets {

struct ChartContent {
    QString title;
    std::vector<PlotSeries> series;
    /// Paragraphs below the plot, after the one on the CPU share.
    QStringList notes;
    LegendPlace legendPlace = LegendPlace::Above;
    /// Whether each curve has its forecast behind it.
    bool showsForecasts = false;
};

/// A chart with a line for each series, for the screen and for files alike. It always states the CPU share.
class SeriesChart : public PlotSheet {
public:
    /// Timelines, or else curves of latency.
    static std::unique_ptr<SeriesChart> create(FigureKind kind);

    void present(ChartContent content);
    int pointCount() const { return pointCount_; }

protected:
    const ChartContent& content() const { return content_; }
    static void countCommandsOn(QCPAxis* axis);
    bool event(QEvent* event) override;

private:
    /// On an empty chart. Returns how many points it drew.
    virtual int drawSeries() = 0;
    /// Says what the marks stand for.
    virtual QString key() const = 0;
    /// In plain text; empty if no point is near.
    virtual QString detailsNear(QPointF position) const = 0;
    void addPlaceholder();

    ChartContent content_;
    int pointCount_ = 0;
};

}  // namespace perdix::widgets
