#include "widgets/plot/chart.h"

#include <QToolTip>
#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "widgets/plot/captions.h"
#include "widgets/plot/peak_labels.h"
#include "widgets/plot/repeated_runs.h"

namespace perdix {

namespace {

constexpr int labelPadding = 5;

class ThroughputTicker : public QCPAxisTicker {
    QString getTickLabel(double tick, const QLocale& /*locale*/, QChar /*format*/, int /*precision*/) override {
        if (tick >= 1e6) return QString::number(tick / 1e6) + "M";
        return tick >= 1e3 ? QString::number(tick / 1e3) + "k" : QString::number(tick);
    }
};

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

Chart::Chart(QWidget* parent) : PlotSheet(parent) {
    xAxis->setLabel(tr("Throughput (commands a second)"));
    xAxis->setTicker(QSharedPointer<ThroughputTicker>::create());
    yAxis->setLabel(tr("Latency"));
    yAxis->setTicker(QSharedPointer<LatencyTicker>::create());
    yAxis->setScaleType(QCPAxis::stLogarithmic);
    connect(this, &QCustomPlot::afterLayout, this, &Chart::placeLabels);
}

void Chart::present(ChartContent content) {
    content_ = std::move(content);
    peakMarks_.clear();
    clearItems();
    clearPlottables();
    pointCount_ = 0;
    for (std::size_t index = 0; index < content_.series.size(); ++index) {
        addSpread(content_.series[index], lookOf(index));
        addSeries(content_.series[index], lookOf(index));
    }
    addPeakLines();
    addLimitMarks();
    if (pointCount_ == 0) addPlaceholder();
    fitAxes();
    styleAxes();
    xAxis->setTickLabels(pointCount_ > 0);
    yAxis->setTickLabels(pointCount_ > 0);
    const QString method =
        pointCount_ > 0 ? cpuShareNote(content_.series) + ' ' + curveKey(content_.series) : QString();
    arrange(content_.title, QStringList(method) + content_.notes, content_.legendPlace);
    replot(rpQueuedReplot);
}

// Throughput starts at zero and is linear, so that twice as far is twice as fast.
void Chart::fitAxes() {
    double fastest = 0;
    QCPRange latency(1, 10);
    for (const PlotSeries& series : content_.series) {
        for (const LoadPoint* point : drawablePoints(series)) {
            if (fastest == 0) latency = {point->p50Ms, point->p99Ms};
            latency.expand(QCPRange(point->p50Ms, point->p99Ms));
            fastest = std::max(fastest, throughputExtent(series, *point).most);
        }
    }
    xAxis->setRange(0, fastest > 0 ? 1.06 * fastest : 1);
    // The axis starts at a power of ten, unless it has two of those to show anyway.
    const double powerBelow = std::pow(10, std::floor(std::log10(latency.lower)));
    const double lowest = std::max(powerBelow, std::min(latency.lower / 2, latency.upper / 100));
    // The top sixth is for the peaks' labels.
    yAxis->setRange(lowest, std::max(10 * lowest, lowest * std::pow(latency.upper / lowest, 6.0 / 5)));
}

// A band from the slowest run to the fastest. It is drawn a load at a time, since a curve may turn back on itself.
void Chart::addSpread(const PlotSeries& series, const Look& look) {
    if (series.runs.size() < 2) return;
    const std::vector<const LoadPoint*> points = drawablePoints(series);
    QColor shade = look.colour;
    shade.setAlphaF(0.2F);
    for (std::size_t next = 1; next < points.size(); ++next) {
        const LoadPoint& from = *points[next - 1];
        const LoadPoint& to = *points[next];
        const Extent lower = throughputExtent(series, from);
        const Extent upper = throughputExtent(series, to);
        auto* band = new QCPCurve(xAxis, yAxis);
        band->removeFromLegend();
        band->setLayer("grid");
        band->setPen(Qt::NoPen);
        band->setBrush(shade);
        band->setData({lower.least, lower.most, upper.most, upper.least}, {from.p50Ms, from.p50Ms, to.p50Ms, to.p50Ms});
    }
}

void Chart::addSeries(const PlotSeries& series, const Look& look) {
    auto* curve = new QCPCurve(xAxis, yAxis);
    curve->setName(legendEntry(series));
    curve->setPen(QPen(look.colour, 2));
    curve->setScatterStyle({look.shape, look.colour, look.colour, markerSize});

    auto* tails = new QCPErrorBars(xAxis, yAxis);
    tails->removeFromLegend();
    tails->setDataPlottable(curve);
    tails->setWhiskerWidth(markerSize);
    tails->setSymbolGap(markerSize);
    tails->setPen(QColor(look.colour.red(), look.colour.green(), look.colour.blue(), 130));

    for (const LoadPoint* point : drawablePoints(series)) {
        curve->addData(point->throughput, point->p50Ms);
        tails->addData(0, point->p99Ms - point->p50Ms);
        ++pointCount_;
    }
}

void Chart::addPeakLines() {
    std::vector<std::pair<double, std::size_t>> peaks;
    for (std::size_t index = 0; index < content_.series.size(); ++index) {
        if (const LoadPoint* peak = content_.series[index].measurement.peak())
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
        label->setText(peakLabel(content_.series[index], content_.series.front()));
        label->setFont(labelFont);
        label->setColor(look.colour);
        label->setBrush(palette().base());
        label->setPadding({labelPadding, 0, labelPadding, 0});
        label->position->setParentAnchor(line->start);
        peakMarks_.push_back({throughput, line, label});
    }
}

void Chart::placeLabels() {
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

void Chart::addLimitMarks() {
    const auto addMarks = [this](bool LoadPoint::* limit, QCPScatterStyle::ScatterShape shape, const QString& name) {
        QCPGraph* marks = addGraph();
        marks->setName(name);
        marks->setLineStyle(QCPGraph::lsNone);
        marks->setScatterStyle({shape, QPen(ink(), 1.4), Qt::NoBrush, 1.8 * markerSize});
        for (const PlotSeries& series : content_.series) {
            for (const LoadPoint* point : drawablePoints(series)) {
                if (point->*limit) marks->addData(point->throughput, point->p50Ms);
            }
        }
        if (marks->dataCount() == 0) removeGraph(marks);
    };
    addMarks(&LoadPoint::hostSaturated, QCPScatterStyle::ssCross, tr("The host was the limit"));
    addMarks(&LoadPoint::generatorLimited, QCPScatterStyle::ssCircle, tr("The load generator was the limit"));
}

void Chart::addPlaceholder() {
    auto* text = new QCPItemText(this);
    text->position->setType(QCPItemPosition::ptAxisRectRatio);
    text->position->setCoords(0.5, 0.5);
    text->setText(tr("No points yet"));
    text->setFont(font());
    text->setColor(ink(faintInk));
}

QString Chart::detailsNear(QPointF position) const {
    QString details;
    double nearest = 2 * markerSize;
    for (const PlotSeries& series : content_.series) {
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

bool Chart::event(QEvent* event) {
    if (event->type() != QEvent::ToolTip) return PlotSheet::event(event);
    const auto* help = static_cast<QHelpEvent*>(event);
    QToolTip::showText(help->globalPos(), detailsNear(help->pos()), this);
    return true;
}

}  // namespace perdix
