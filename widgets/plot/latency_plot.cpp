#include "widgets/plot/latency_plot.h"

#include "widgets/plot/captions.h"
#include "widgets/plot/chart.h"
#include "widgets/plot/plot_file.h"

namespace perdix {

LatencyPlot::LatencyPlot(QWidget* parent) : QWidget(parent), chart_(new Chart(this)) {
    setAccessibleName(tr("Latency against throughput"));
    setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
    chart_->setFocusPolicy(Qt::NoFocus);
    redraw();
}

void LatencyPlot::setTitle(const QString& title) {
    title_ = title;
    redraw();
}

void LatencyPlot::setSeries(std::vector<PlotSeries> series) {
    series_ = std::move(series);
    setAccessibleDescription(spokenSummary(series_));
    redraw();
}

int LatencyPlot::pointCount() const {
    return chart_->pointCount();
}

QString LatencyPlot::save(const QString& path) const {
    return savePlot(path, title_, series_);
}

QSize LatencyPlot::sizeHint() const {
    return {900, 320};
}

QSize LatencyPlot::minimumSizeHint() const {
    return {420, 170};
}

void LatencyPlot::changeEvent(QEvent* event) {
    if (event->type() == QEvent::PaletteChange || event->type() == QEvent::FontChange) redraw();
    QWidget::changeEvent(event);
}

void LatencyPlot::resizeEvent(QResizeEvent* /*event*/) {
    chart_->resize(size());
    redraw();
}

void LatencyPlot::redraw() {
    // In a low, wide pane, height is too scarce to spend on the legend.
    const bool lowAndWide = width() > 2.5 * height();
    chart_->present({title_, series_, {}, lowAndWide ? LegendPlace::Right : LegendPlace::Above});
}

}  // namespace perdix
