#pragma once

#include <QString>
#include <QWidget>
#include <vector>

#include "widgets/plot/plot_series.h"

namespace perdix {

class Chart;

/// Latency against throughput, one curve for each program. It takes its light or dark look from its palette, states the
/// CPU share, names each peak and its busiest node, and marks points at which the program was not the limit.
class LatencyPlot : public QWidget {
    Q_OBJECT

public:
    explicit LatencyPlot(QWidget* parent = nullptr);

    /// A heading above the plot; there is none by default.
    void setTitle(const QString& title);
    /// Replaces what is shown, and is cheap enough to call for each new point. Speed-ups are against the first series.
    void setSeries(std::vector<PlotSeries> series);
    const std::vector<PlotSeries>& series() const { return series_; }
    /// How many points are drawn, in all series.
    int pointCount() const;

    /// See `savePlot`: returns why it could not, or an empty string.
    [[nodiscard]] QString save(const QString& path) const;

    QSize sizeHint() const override;
    QSize minimumSizeHint() const override;

protected:
    void changeEvent(QEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;

private:
    void redraw();

    QString title_;
    std::vector<PlotSeries> series_;
    Chart* chart_;
};

}  // namespace perdix
