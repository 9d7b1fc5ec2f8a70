#include "widgets/plot/chart.h"

#include <QToolTip>
#include <algorithm>
#include <array>
#include <cmath>

#include "widgets/plot/captions.h"

namespace perdix {

struct Chart::Look {
    QColor colour;
    QCPScatterStyle::ScatterShape shape;
};

namespace {

constexpr int margin = 12;
constexpr double markerSize = 8;
constexpr double faintInk = 0.7;

/// Okabe and Ito's colours, which all common kinds of colour blindness tell apart. Shapes say the same again.
struct SeriesStyle {
    QRgb onLight;
    QRgb onDark;
    QCPScatterStyle::ScatterShape shape;
};
constexpr std::array<SeriesStyle, 4> seriesStyles{{{0xD55E00, 0xE69F00, QCPScatterStyle::ssCircle},
                                                   {0x0072B2, 0x56B4E9, QCPScatterStyle::ssSquare},
                                                   {0x009E73, 0x009E73, QCPScatterStyle::ssTriangle},
                                                   {0xCC79A7, 0xCC79A7, QCPScatterStyle::ssDiamond}}};

class ThroughputTicker : public QCPAxisTicker {
    QString getTickLabel(double tick, const QLocale& /*locale*/, QChar /*format*/, int /*precision*/) override {
        if (tick >= 1e6) return QString::number(tick / 1e6) + "M";
        return tick >= 1e3 ? QString::number(tick / 1e3) + "k" : QString::number(tick);
    }
};

class LatencyTicker : public QCPAxisTickerLog {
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

QFont scaled(QFont font, double factor, QFont::Weight weight = QFont::Normal) {
    font.setPointSizeF(QFontInfo(font).pointSizeF() * factor);
    font.setWeight(weight);
    return font;
}

}  // namespace

Chart::Chart(QWidget* parent) : QCustomPlot(parent) {
    plotArea_->insetLayout()->take(legend);
    plotLayout()->take(plotArea_);
    plotLayout()->addElement(0, 0, heading_);
    plotLayout()->addElement(1, 0, body_);
    plotLayout()->addElement(2, 0, footing_);
    plotLayout()->setRowSpacing(0);
    plotLayout()->setMargins({margin, margin / 2, margin, margin / 2});
    body_->addElement(0, 0, legendCell_);
    legendCell_->addElement(legend, Qt::AlignLeft | Qt::AlignTop);
    body_->addElement(1, 0, plotArea_);
    plotArea_->setMinimumMargins({0, margin / 2, 2 * margin, 0});
    footing_->setRowSpacing(2);

    legend->setBorderPen(Qt::NoPen);
    legend->setBrush(Qt::NoBrush);
    legend->setRowSpacing(4);
    legend->setIconSize(32, 20);
    xAxis->setLabel(tr("Throughput (commands a second)"));
    xAxis->setTicker(QSharedPointer<ThroughputTicker>::create());
    yAxis->setLabel(tr("Latency"));
    yAxis->setTicker(QSharedPointer<LatencyTicker>::create());
    yAxis->setScaleType(QCPAxis::stLogarithmic);
}

void Chart::present(ChartContent content) {
    content_ = std::move(content);
    clearItems();
    clearPlottables();
    pointCount_ = 0;
    const bool dark = palette().base().color().lightness() < ink().lightness();
    for (std::size_t index = 0; index < content_.series.size(); ++index) {
        const SeriesStyle& style = seriesStyles[index % seriesStyles.size()];
        const Look look{dark ? style.onDark : style.onLight, style.shape};
        addSeries(content_.series[index], look);
        addPeakLine(content_.series[index], look);
    }
    addLimitMarks();
    if (pointCount_ == 0) addPlaceholder();
    fitAxes();
    styleAxes();
    arrange();
    replot(rpQueuedReplot);
}

void Chart::styleAxes() {
    setBackground(palette().base());
    for (QCPAxis* axis : {xAxis, yAxis}) {
        axis->setBasePen(ink(0.5));
        axis->setTickPen(ink(0.5));
        axis->setSubTicks(false);
        axis->setTickLength(0, 4);
        axis->setTickLabels(pointCount_ > 0);
        axis->setTickLabelColor(ink(faintInk));
        axis->setTickLabelFont(font());
        axis->setLabelColor(ink());
        axis->setLabelFont(font());
        axis->grid()->setPen(ink(0.1));
        axis->grid()->setZeroLinePen(Qt::NoPen);
    }
}

// Throughput starts at zero and is linear, so that twice as far is twice as fast.
void Chart::fitAxes() {
    double fastest = 0;
    QCPRange latency(1, 10);
    for (const PlotSeries& series : content_.series) {
        for (const LoadPoint* point : drawablePoints(series)) {
            if (fastest == 0) latency = {point->p50Ms, point->p99Ms};
            latency.expand(QCPRange(point->p50Ms, point->p99Ms));
            fastest = std::max(fastest, point->throughput);
        }
    }
    xAxis->setRange(0, fastest > 0 ? 1.06 * fastest : 1);
    const double lowest = std::pow(10, std::floor(std::log10(latency.lower)));
    // The top eighth is for the peaks' labels.
    yAxis->setRange(lowest, std::max(10 * lowest, lowest * std::pow(latency.upper / lowest, 8.0 / 7)));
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

void Chart::addPeakLine(const PlotSeries& series, const Look& look) {
    const LoadPoint* peak = series.measurement.peak();
    if (!peak) return;
    auto* line = new QCPItemStraightLine(this);
    line->point1->setCoords(peak->throughput, 1);
    line->point2->setCoords(peak->throughput, 10);
    line->setPen(QPen(look.colour, 1, Qt::DashLine));
    line->setLayer("grid");

    // A label lies to the left of its line, a row lower for each peak that is near enough to collide with it.
    double fastest = 0;
    for (const PlotSeries& other : content_.series) {
        if (other.measurement.peak()) fastest = std::max(fastest, other.measurement.peak()->throughput);
    }
    const auto isNear = [&](const PlotSeries& other) {
        return other.measurement.peak() &&
               std::abs(other.measurement.peak()->throughput - peak->throughput) < 0.3 * fastest;
    };
    const auto row = std::count_if(std::as_const(content_.series).data(), &series, isNear);
    const bool roomOnTheLeft = peak->throughput > 0.15 * fastest;

    auto* label = new QCPItemText(this);
    label->setText(peakLabel(series, content_.series.front()));
    label->setFont(scaled(font(), 1.1, QFont::Bold));
    label->setColor(look.colour);
    label->setPadding({5, static_cast<int>(row) * QFontMetrics(label->font()).height(), 5, 0});
    label->setPositionAlignment(Qt::AlignTop | (roomOnTheLeft ? Qt::AlignRight : Qt::AlignLeft));
    label->position->setTypeY(QCPItemPosition::ptAxisRectRatio);
    label->position->setCoords(peak->throughput, 0);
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

void Chart::arrange() {
    const bool beside = content_.legendPlace == LegendPlace::Right;
    legend->setVisible(legend->itemCount() > 0);
    legend->setFont(scaled(font(), 0.95));
    legend->setTextColor(ink());
    legend->setFillOrder(QCPLayoutGrid::foColumnsFirst, false);
    legend->setWrap(beside ? 1 : 2);
    legend->setFillOrder(QCPLayoutGrid::foColumnsFirst, true);
    const QSize legendSize = legend->minimumOuterSizeHint();
    legendCell_->setMinimumSize(legendSize);
    legendCell_->setMaximumSize(beside ? legendSize.width() : QWIDGETSIZE_MAX,
                                beside ? QWIDGETSIZE_MAX : legendSize.height());
    body_->take(legendCell_);
    body_->take(plotArea_);
    body_->simplify();
    body_->addElement(0, beside ? 1 : 0, legendCell_);
    body_->addElement(beside ? 0 : 1, 0, plotArea_);

    heading_->clear();
    footing_->clear();
    addParagraph(heading_, content_.title, scaled(font(), 1.3, QFont::Bold), ink());
    const QString key = tr(" Markers show the median latency, whiskers the 99th percentile.");
    const QString method = pointCount_ > 0 ? cpuShareNote(content_.series) + key : QString();
    addParagraph(footing_, (QStringList(method) + content_.notes).join('\n'), scaled(font(), 0.95), ink(faintInk));
}

void Chart::addParagraph(QCPLayoutGrid* grid, const QString& text, const QFont& textFont, const QColor& colour) {
    constexpr int flags = Qt::TextWordWrap | static_cast<int>(Qt::AlignLeft | Qt::AlignVCenter);
    // QCustomPlot sizes text as if it never wrapped.
    const QRect wrapped = QFontMetrics(textFont).boundingRect({0, 0, width() - 2 * margin, 0}, flags, text);
    const int height = text.isEmpty() ? 1 : wrapped.height() + margin / 2;
    auto* paragraph = new QCPTextElement(this, text, textFont);
    paragraph->setTextColor(colour);
    paragraph->setTextFlags(flags);
    paragraph->setMargins({});
    paragraph->setMinimumSize(1, height);
    paragraph->setMaximumSize(QWIDGETSIZE_MAX, height);
    grid->addElement(0, 0, paragraph);
}

QColor Chart::ink(double strength) const {
    QColor colour = palette().text().color();
    colour.setAlphaF(static_cast<float>(strength));
    return colour;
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
    if (event->type() != QEvent::ToolTip) return QCustomPlot::event(event);
    const auto* help = static_cast<QHelpEvent*>(event);
    QToolTip::showText(help->globalPos(), detailsNear(help->pos()), this);
    return true;
}

}  // namespace perdix
