#include "widgets/plot/plan_plot.h"

#include <QToolTip>
#include <algorithm>

#include "widgets/plot/plot_sheet.h"

namespace perdix::widgets {

class PlanPlot::Chart : public PlotSheet {
public:
    using PlotSheet::PlotSheet;

    void present(const std::vector<PlanPoint>& points, int budget, std::optional<std::size_t> chosen) {
        clearPlottables();
        if (!points.empty()) addPredictions(points, budget);
        addMeasurements(points);
        if (chosen) addRing(points[*chosen]);

        double highest = 1;
        for (const PlanPoint& point : points)
            highest = std::max({highest, point.predicted, point.measured ? point.measured->span().most : 0});
        // Both start at zero, so that gains look as large as they are.
        xAxis->setRange(0, 1.04 * std::max(budget, 1));
        yAxis->setRange(0, 1.12 * highest);
        const auto wholeNumbers = QSharedPointer<QCPAxisTickerFixed>::create();
        wholeNumbers->setScaleStrategy(QCPAxisTickerFixed::ssMultiples);
        wholeNumbers->setTickCount(8);
        xAxis->setTicker(wholeNumbers);
        showRatiosOn(yAxis);
        xAxis->setLabel(tr("Machines"));
        yAxis->setLabel(tr("Peak throughput"));
        styleAxes();
        for (QCPAxis* axis : {xAxis, yAxis}) axis->setTickLabels(!points.empty());
        arrange({},
                {points.empty() ? QString() : tr("As a multiple of the original's. Click a point to apply its steps.")},
                width() > 2 * height() ? LegendPlace::Right : LegendPlace::Above);
        replot(rpQueuedReplot);
    }

private:
    void addPredictions(const std::vector<PlanPoint>& points, int budget) {
        const Look look = lookOf(1);
        // In steps, since machines between two plans buy nothing.
        QCPGraph* line = addGraph();
        line->removeFromLegend();
        line->setLineStyle(QCPGraph::lsStepLeft);
        line->setPen(QPen(look.colour, 1.5, Qt::DashLine));
        QCPGraph* marks =
            addMarks(tr("Predicted"), {QCPScatterStyle::ssCircle, look.colour, palette().base().color(), markerSize});
        for (const PlanPoint& point : points) {
            line->addData(point.nodes, point.predicted);
            marks->addData(point.nodes, point.predicted);
        }
        line->addData(budget, points.back().predicted);
    }

    void addMeasurements(const std::vector<PlanPoint>& points) {
        if (std::ranges::none_of(points, [](const PlanPoint& point) { return point.measured.has_value(); })) return;
        const Look look = lookOf(0);
        QCPGraph* marks = addMarks(tr("Measured"), {QCPScatterStyle::ssSquare, look.colour, look.colour, markerSize});
        auto* whiskers = new QCPErrorBars(xAxis, yAxis);
        whiskers->removeFromLegend();
        whiskers->setDataPlottable(marks);
        whiskers->setPen(QPen(look.colour, 1.2));
        for (const PlanPoint& point : points) {
            if (!point.measured) continue;
            const double ratio = point.measured->ratio;
            const measure::Extent extent = point.measured->span();
            marks->addData(point.nodes, ratio);
            whiskers->addData(std::max(ratio - extent.least, 0.0), std::max(extent.most - ratio, 0.0));
        }
    }

    void addRing(const PlanPoint& point) {
        const QPen pen(lookOf(1).colour, 2);
        QCPGraph* ring = addMarks({}, {QCPScatterStyle::ssCircle, pen, Qt::NoBrush, 2 * markerSize});
        ring->removeFromLegend();
        ring->addData(point.nodes, point.predicted);
    }

    QCPGraph* addMarks(const QString& name, const QCPScatterStyle& style) {
        QCPGraph* marks = addGraph();
        marks->setName(name);
        marks->setLineStyle(QCPGraph::lsNone);
        marks->setScatterStyle(style);
        return marks;
    }
};

PlanPlot::PlanPlot() : chart_(new Chart(this)) {
    chart_->setFocusPolicy(Qt::NoFocus);
    chart_->setAttribute(Qt::WA_TransparentForMouseEvents);
    setAccessibleName(tr("Predicted throughput against machines"));
    setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
    setMinimumSize(320, 140);
    setMouseTracking(true);
}

void PlanPlot::setPoints(std::vector<PlanPoint> points, int budget, std::optional<std::size_t> chosen) {
    points_ = std::move(points);
    budget_ = budget;
    chosen_ = chosen;
    redraw();
}

QPoint PlanPlot::positionOf(std::size_t point) const {
    return QPointF(chart_->xAxis->coordToPixel(points_[point].nodes),
                   chart_->yAxis->coordToPixel(points_[point].predicted))
        .toPoint();
}

std::optional<std::size_t> PlanPlot::pointNear(QPointF position) const {
    std::optional<std::size_t> nearest;
    double least = 16;
    for (std::size_t point = 0; point < points_.size(); ++point) {
        const double distance = QLineF(position, positionOf(point)).length();
        if (distance >= least) continue;
        nearest = point;
        least = distance;
    }
    return nearest;
}

bool PlanPlot::event(QEvent* event) {
    if (event->type() == QEvent::ToolTip) {
        const auto* help = static_cast<QHelpEvent*>(event);
        const std::optional<std::size_t> point = pointNear(help->pos());
        QToolTip::showText(help->globalPos(), point ? Qt::convertFromPlainText(points_[*point].details) : QString(),
                           this);
        return true;
    }
    const bool handled = QWidget::event(event);
    for (const QEvent::Type type : {QEvent::Show, QEvent::Resize, QEvent::PaletteChange, QEvent::FontChange}) {
        if (event->type() == type) redraw();
    }
    return handled;
}

void PlanPlot::mouseMoveEvent(QMouseEvent* event) {
    setCursor(pointNear(event->position()) ? Qt::PointingHandCursor : Qt::ArrowCursor);
}

void PlanPlot::mouseReleaseEvent(QMouseEvent* event) {
    const std::optional<std::size_t> point = pointNear(event->position());
    if (point && event->button() == Qt::LeftButton) emit pointChosen(*point);
}

void PlanPlot::redraw() {
    if (!isVisible()) return;
    chart_->resize(size());
    chart_->present(points_, budget_, chosen_);
}

}  // namespace perdix::widgets
