#pragma once

#include <QWidget>
#include <vector>

#include "widgets/plot/figure.h"

namespace perdix::widgets {

class SeriesChart;

/// A chart of curves or timelines in a pane. It takes its light or dark look from its palette.
class SeriesPlot : public QWidget {
    Q_OBJECT

public:
    explicit SeriesPlot(FigureKind kind);

    /// Replaces what is shown, and is cheap enough to call for each new point. Speed-ups are against the first series.
    void setSeries(std::vector<PlotSeries> series);
    const Figure& figure() const { return figure_; }
    /// How many points are drawn, in all series.
    int pointCount() const;

    QSize sizeHint() const override;
    QSize minimumSizeHint() const override;

signals:
    void visibilityChanged(bool visible);

protected:
    void changeEvent(QEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;
    void showEvent(QShowEvent* event) override;
    void hideEvent(QHideEvent* event) override;

private:
    void redraw();

    Figure figure_;
    SeriesChart* chart_;
};

}  // namespace perdix::widgets
