#include "widgets/plot/latency_chart.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/measure/repeats.h"
#include "widgets/plot/captions.h"
#include "widgets/plot/peak_labels.h"

namespace perdix::widgets {

namespace {

constexpr int labelPadding = 5;

class LatencyTicker : public QCPAxisTickerLog {
    // Over about one decade the usual ticks are evenly stepped, and so crowd at the top.
    QVector<double> createTickVector(double step, const QCPRange& range) override {
        const double span = range.upper / range.lower;
        if (span < 5 || span > 50) return QCPAxisTickerLog::createTickVector(step, range);
        QVector<double> ticks;
        const double decade = std::pow(10, std::floor(std::log10(range.lower)));
        for (const int multiple : {1, 2, 5, 10, 20, 50, 100, 200, 500}) ticks << multiple * decade;
        return ticks;
    }

    QString getTickLabel(double tick, const QLocale& /*locale*/, QChar /*format*/, int /*precision*/) override {
        return tick >= 1e3 ? QString::number(tick / 1e3) + " s" : QString::number(tick) + " ms";
    }
};

/// In the order of rising load. A point without answers has no latency to draw.
std::vector<const LoadPoint*> drawablePoints(const PlotSeries& series) {
    std::vector<const LoadPoint*> points;
    for (const LoadPoint& point : series.measurement.points) {
        if (point.throughput > 0 && point.p50Ms > 0) points.push_back(&point);
    }
    std::ranges::sort(points, {}, &LoadPoint::clients);
    return points;
}

}  // namespace

LatencyChart::LatencyChart() {
    setAccessibleName(tr("Latency against throughput"));
    xAxis->setLabel(tr("Throughput (commands a second)"));
    countCommandsOn(xAxis);
    yAxis->setLabel(tr("Latency"));
    yAxis->setTicker(QSharedPointer<LatencyTicker>::create());
    yAxis->setScaleType(QCPAxis::stLogarithmic);
    connect(this, &QCustomPlot::afterLayout, this, &LatencyChart::placeLabels);
}

int LatencyChart::drawSeries() {
    peakMarks_.clear();
    std::size_t points = 0;
    for (std::size_t index = 0; const PlotSeries& series : content().series) {
        const Look look = lookOf(index++);
        addForecast(series, look);
        addSpread(series, look);
        addSeries(series, look);
        points += drawablePoints(series).size();
    }
    addPeakLines();
    addLimitMarks();
    fitAxes();
    return static_cast<int>(points);
}

QString LatencyChart::key() const {
    return curveKey(content().series) + (content().showsForecasts ? forecastKey(content().series) : QString());
}

// Throughput starts at zero and is linear, so that twice as far is twice as fast.
void LatencyChart::fitAxes() {
    double fastest = 0;
    QCPRange latency(1, 10);
    for (const PlotSeries& series : content().series) {
        for (const LoadPoint* point : drawablePoints(series)) {
            if (fastest == 0) latency = {point->p50Ms, point->p99Ms};
            latency.expand(QCPRange(point->p50Ms, point->p99Ms));
            fastest = std::max(fastest, measure::throughputExtent(*point).most);
        }
        for (const ForecastPoint& point : fastest > 0 ? forecastOf(series) : std::vector<ForecastPoint>()) {
            latency.expand(point.p50Ms);
            fastest = std::max(fastest, point.throughput);
        }
    }
    xAxis->setRange(0, fastest > 0 ? 1.06 * fastest : 1);
    // The axis starts at a power of ten, unless it has two of those to show anyway.
    const double powerBelow = std::pow(10, std::floor(std::log10(latency.lower)));
    const double lowest = std::max(powerBelow, std::min(latency.lower / 2, latency.upper / 100));
    // The top sixth is for the peaks' labels.
    yAxis->setRange(lowest, std::max(10 * lowest, lowest * std::pow(latency.upper / lowest, 6.0 / 5)));
}

/// In the order of rising load.
std::vector<ForecastPoint> LatencyChart::forecastOf(const PlotSeries& series) const {
    if (!content().showsForecasts) return {};
    std::vector<ForecastPoint> points = series.measurement.forecast;
    std::erase_if(points, [](const ForecastPoint& point) { return point.throughput <= 0 || point.p50Ms <= 0; });
    std::ranges::sort(points, {}, &ForecastPoint::clients);
    return points;
}

void LatencyChart::addForecast(const PlotSeries& series, const Look& look) {
    const std::vector<ForecastPoint> points = forecastOf(series);
    if (points.empty()) return;
    auto* curve = new QCPCurve(xAxis, yAxis);
    curve->removeFromLegend();
    curve->setPen(QPen(look.colour, 1.5, Qt::DotLine));
    for (const ForecastPoint& point : points) curve->addData(point.throughput, point.p50Ms);
}

// A band from the slowest repeat to the fastest. It is drawn a load at a time, since a curve may turn back on itself.
void LatencyChart::addSpread(const PlotSeries& series, const Look& look) {
    const std::vector<const LoadPoint*> points = drawablePoints(series);
    QColor shade = look.colour;
    shade.setAlphaF(0.2F);
    for (std::size_t next = 1; next < points.size(); ++next) {
        const LoadPoint& from = *points[next - 1];
        const LoadPoint& to = *points[next];
        if (from.repeats.empty() || to.repeats.empty()) continue;
        const measure::Extent lower = measure::throughputExtent(from);
        const measure::Extent upper = measure::throughputExtent(to);
        auto* band = new QCPCurve(xAxis, yAxis);
        band->removeFromLegend();
        band->setLayer("grid");
        band->setPen(Qt::NoPen);
        band->setBrush(shade);
        band->setData({lower.least, lower.most, upper.most, upper.least}, {from.p50Ms, from.p50Ms, to.p50Ms, to.p50Ms});
    }
}

void LatencyChart::addSeries(const PlotSeries& series, const Look& look) {
    auto* curve = new QCPCurve(xAxis, yAxis);
    // Beside a low plot, three lines each leave room for only a few.
    const bool isCrowded = content().legendPlace == LegendPlace::Right &&
                           height() < fontMetrics().height() * (3 * std::ssize(content().series) + 5);
    curve->setName(legendEntry(series, isCrowded ? EntryLength::OneLine : EntryLength::Full));
    const bool isSimulated = series.measurement.simulated.has_value();
    curve->setPen(QPen(look.colour, 2, isSimulated ? Qt::DotLine : Qt::SolidLine));
    curve->setScatterStyle({look.shape, look.colour, isSimulated ? palette().base().color() : look.colour, markerSize});

    const auto addWhiskers = [&](QCPErrorBars::ErrorType direction, double capWidth) {
        auto* whiskers = new QCPErrorBars(xAxis, yAxis);
        whiskers->removeFromLegend();
        whiskers->setDataPlottable(curve);
        whiskers->setErrorType(direction);
        whiskers->setWhiskerWidth(capWidth);
        whiskers->setSymbolGap(markerSize);
        whiskers->setPen(QColor(look.colour.red(), look.colour.green(), look.colour.blue(), 130));
        return whiskers;
    };
    QCPErrorBars* tails = addWhiskers(QCPErrorBars::etValueError, markerSize);
    QCPErrorBars* ranges = addWhiskers(QCPErrorBars::etKeyError, 0);

    for (const LoadPoint* point : drawablePoints(series)) {
        const measure::Extent extent = measure::throughputExtent(*point);
        curve->addData(point->throughput, point->p50Ms);
        tails->addData(0, point->p99Ms - point->p50Ms);
        ranges->addData(point->throughput - extent.least, extent.most - point->throughput);
    }
}

void LatencyChart::addPeakLines() {
    std::vector<std::pair<double, std::size_t>> peaks;
    for (std::size_t index = 0; index < content().series.size(); ++index) {
        if (const LoadPoint* peak = content().series[index].measurement.peak())
            peaks.emplace_back(peak->throughput, index);
    }
    std::ranges::sort(peaks, std::greater());
    const QFont labelFont = scaledFont(1.1, QFont::Bold);
    for (const auto& [throughput, index] : peaks) {
        const Look look = lookOf(index);

        auto* plotTop = new QCPItemTracer(this);
        plotTop->setStyle(QCPItemTracer::tsNone);
        plotTop->position->setTypeY(QCPItemPosition::ptAxisRectRatio);
        plotTop->position->setCoords(throughput, 0);

        auto* line = new QCPItemLine(this);
        line->start->setParentAnchor(plotTop->position);
        line->end->setTypeY(QCPItemPosition::ptAxisRectRatio);
        line->end->setCoords(throughput, 1);
        line->setPen(QPen(look.colour, 1, Qt::DashLine));
        line->setLayer("grid");

        auto* label = new QCPItemText(this);
        label->setText(peakLabel(content().series[index], content().series.front()));
        label->setFont(labelFont);
        label->setColor(look.colour);
        label->setBrush(palette().base());
        label->setPadding({labelPadding, 0, labelPadding, 0});
        label->position->setParentAnchor(line->start);
        peakMarks_.push_back({throughput, line, label});
    }
}

void LatencyChart::placeLabels() {
    std::vector<PeakLabel> labels;
    labels.reserve(peakMarks_.size());
    for (const PeakMark& mark : peakMarks_) {
        const double width = QFontMetricsF(mark.label->font()).horizontalAdvance(mark.label->text());
        labels.push_back({xAxis->coordToPixel(mark.throughput), width + (2 * labelPadding)});
    }
    for (std::size_t index = 0; const LabelPlace& place : placePeakLabels(labels, axisRect()->left())) {
        const PeakMark& mark = peakMarks_[index++];
        mark.line->start->setCoords(0, place.row * QFontMetrics(mark.label->font()).height());
        mark.label->setPositionAlignment(Qt::AlignTop | (place.isLeftOfLine ? Qt::AlignRight : Qt::AlignLeft));
    }
}

void LatencyChart::addLimitMarks() {
    const auto addMarks = [this](bool LoadPoint::* limit, QCPScatterStyle::ScatterShape shape, const QString& name) {
        QCPGraph* marks = addGraph();
        marks->setName(name);
        marks->setLineStyle(QCPGraph::lsNone);
        marks->setScatterStyle({shape, QPen(ink(), 1.4), Qt::NoBrush, 1.8 * markerSize});
        for (const PlotSeries& series : content().series) {
            for (const LoadPoint* point : drawablePoints(series)) {
                if (point->*limit) marks->addData(point->throughput, point->p50Ms);
            }
        }
        if (marks->dataCount() == 0) removeGraph(marks);
    };
    addMarks(&LoadPoint::hostSaturated, QCPScatterStyle::ssCross, tr("The host was the limit"));
    addMarks(&LoadPoint::generatorLimited, QCPScatterStyle::ssCircle, tr("The load generator was the limit"));
}

QString LatencyChart::detailsNear(QPointF position) const {
    QString details;
    double nearest = 2 * markerSize;
    for (const PlotSeries& series : content().series) {
        for (const LoadPoint* point : drawablePoints(series)) {
            const QPointF marker(xAxis->coordToPixel(point->throughput), yAxis->coordToPixel(point->p50Ms));
            const double distance = QLineF(position, marker).length();
            if (distance >= nearest) continue;
            nearest = distance;
            details = pointDetails(series, *point);
        }
    }
    return details;
}

}  // namespace perdix::widgets
