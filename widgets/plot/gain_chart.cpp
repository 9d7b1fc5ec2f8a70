#include "widgets/plot/gain_chart.h"

#include <algorithm>

#include "widgets/plot/captions.h"

namespace perdix::widgets {

void GainChart::present(const Figure& figure, const QStringList& notes) {
    clearItems();
    clearPlottables();
    rows_ = static_cast<int>(figure.ratios.size());
    reach_ = 1;
    addBars(figure);
    addReferences(figure);
    addNoGainLine();

    styleAxes();
    xAxis->setLabel(tr("Peak throughput, as a multiple of the original's"));
    showRatiosOn(xAxis);
    // Bars start at zero, so that twice as long is twice as fast. The rest is for their labels.
    xAxis->setRange(0, 1.45 * reach_);
    yAxis->setRange(-0.6, rows_ - 0.4);
    yAxis->setRangeReversed(true);
    yAxis->setTickLength(0, 0);
    yAxis->setTickLabelColor(ink());
    yAxis->grid()->setVisible(false);
    const QString method = cpuShareNote(figure.series) + ' ' + gainKey(figure.series);
    arrange(figure.title, QStringList(method) + notes, LegendPlace::Above);
}

int GainChart::plotHeight() const {
    return (rows_ + 2) * 5 * fontMetrics().height() / 2;
}

void GainChart::addBars(const Figure& figure) {
    auto* bars = new QCPBars(yAxis, xAxis);
    bars->setName(tr("Measured"));
    bars->setWidth(0.6);
    bars->setPen(Qt::NoPen);
    QColor fill = lookOf(1).colour;
    fill.setAlphaF(0.6F);
    bars->setBrush(fill);

    auto* whiskers = new QCPErrorBars(yAxis, xAxis);
    whiskers->removeFromLegend();
    whiskers->setDataPlottable(bars);
    whiskers->setSymbolGap(0);
    whiskers->setWhiskerWidth(markerSize);
    whiskers->setPen(QPen(ink(), 1.2));

    const auto names = QSharedPointer<QCPAxisTickerText>::create();
    for (int row = 0; row < rows_; ++row) {
        const PeakRatio& ratio = figure.ratios[row];
        names->addTick(row, ratio.name);
        const std::optional<measure::Gain> gain = figure.gainIn(ratio);
        addLabel(row, gain ? QString::fromStdString(measure::headlineOf(*gain)) : tr("none"));
        if (!gain || gain->inconclusive) continue;
        bars->addData(row, gain->ratio);
        whiskers->addData(gain->ratio - gain->span().least, gain->span().most - gain->ratio);
        reach_ = std::max(reach_, gain->span().most);
    }
    yAxis->setTicker(names);
}

void GainChart::addReferences(const Figure& figure) {
    QCPGraph* marks = addGraph(yAxis, xAxis);
    marks->setName(figure.referenceName);
    marks->setLineStyle(QCPGraph::lsNone);
    marks->setScatterStyle({QCPScatterStyle::ssDiamond, palette().base().color(), lookOf(0).colour, 1.7 * markerSize});
    for (int row = 0; row < rows_; ++row) {
        const std::optional<double>& reference = figure.ratios[row].reference;
        if (!reference) continue;
        marks->addData(row, *reference);
        reach_ = std::max(reach_, *reference);
    }
    if (marks->dataCount() == 0) removeGraph(marks);
}

// In a column at the right, where no whisker or reference can run into it.
void GainChart::addLabel(double row, const QString& text) {
    auto* label = new QCPItemText(this);
    label->setText(text);
    label->setFont(scaledFont(1.1, QFont::Bold));
    label->setColor(lookOf(1).colour);
    label->setBrush(palette().base());
    label->setPositionAlignment(Qt::AlignVCenter | Qt::AlignRight);
    label->position->setTypeX(QCPItemPosition::ptAxisRectRatio);
    label->position->setCoords(1, row);
}

void GainChart::addNoGainLine() {
    auto* line = new QCPItemStraightLine(this);
    line->point1->setCoords(1, 0);
    line->point2->setCoords(1, 1);
    line->setPen(QPen(ink(faintInk), 1, Qt::DashLine));
}

}  // namespace perdix::widgets
