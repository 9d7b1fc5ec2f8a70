#include "widgets/plot/series_plot.h"

#include "widgets/plot/captions.h"
#include "widgets/plot/series_chart.h"

namespace perdix::widgets {

SeriesPlot::SeriesPlot(FigureKind kind) : figure_{.kind = kind}, chart_(SeriesChart::create(kind).release()) {
    chart_->setParent(this);
    chart_->setFocusPolicy(Qt::NoFocus);
    setAccessibleName(chart_->accessibleName());
    setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
    redraw();
}

void SeriesPlot::setSeries(std::vector<PlotSeries> series) {
    figure_.series = std::move(series);
    setAccessibleDescription(spokenSummary(figure_.series));
    redraw();
}

int SeriesPlot::pointCount() const {
    return chart_->pointCount();
}

QSize SeriesPlot::sizeHint() const {
    return {900, 320};
}

QSize SeriesPlot::minimumSizeHint() const {
    return {420, 140};
}

void SeriesPlot::changeEvent(QEvent* event) {
    if (event->type() == QEvent::PaletteChange || event->type() == QEvent::FontChange) redraw();
    QWidget::changeEvent(event);
}

void SeriesPlot::resizeEvent(QResizeEvent* /*event*/) {
    chart_->resize(size());
    redraw();
}

void SeriesPlot::showEvent(QShowEvent* /*event*/) {
    emit visibilityChanged(true);
}

void SeriesPlot::hideEvent(QHideEvent* /*event*/) {
    emit visibilityChanged(false);
}

void SeriesPlot::redraw() {
    // In a low, wide pane, height is too scarce to spend on the legend.
    const bool lowAndWide = width() > 2 * height();
    chart_->present({{}, figure_.series, {}, lowAndWide ? LegendPlace::Right : LegendPlace::Above, true});
}

}  // namespace perdix::widgets
