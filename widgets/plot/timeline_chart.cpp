#include "widgets/plot/timeline_chart.h"

#include <algorithm>

namespace perdix::widgets {
namespace {

double middleOf(const Timeline& timeline, std::size_t step) {
    return (static_cast<double>(step) + 0.5) * timeline.step.count();
}

QString titleOf(const PlotSeries& series, const LoadPoint& point) {
    return series.name + ", " + QString::fromStdString(describeClients(point.clients));
}

}  // namespace

TimelineChart::TimelineChart() {
    setAccessibleName(tr("Throughput over time"));
    xAxis->setLabel(tr("Seconds from the start of the load"));
    yAxis->setLabel(tr("Commands a second"));
    countCommandsOn(yAxis);
}

int TimelineChart::drawSeries() {
    labels_.clear();
    std::size_t steps = 0;
    Seconds longest{};
    double highest = 0;
    for (std::size_t index = 0; const PlotSeries& series : content().series) {
        const Look look = lookOf(index++);
        const LoadPoint* point = series.chosenPoint();
        if (point == nullptr || point->timeline.answered.empty()) continue;
        const Timeline& timeline = point->timeline;
        addLine(series, *point, look);
        for (const KillOutcome& kill : point->kills) addKill(kill, tr("%1 killed"), Qt::DashLine, look);
        for (const KillOutcome& restart : point->restarts) addKill(restart, tr("%1 restarted"), Qt::DashDotLine, look);
        for (const PauseOutcome& outcome : point->pauses) addPause(outcome.pause, look);
        steps += timeline.answered.size();
        longest = std::max<Seconds>(longest, timeline.step * timeline.answered.size());
        highest = std::max(highest, timeline.highestRate());
    }
    // Both start at zero, so that a dip looks as deep as it is.
    xAxis->setRange(0, steps > 0 ? longest.count() : 1);
    const double roomForLabels = 0.12 * static_cast<double>(labels_.size());
    yAxis->setRange(0, highest > 0 ? (1.1 + roomForLabels) * highest : 1);
    return static_cast<int>(steps);
}

void TimelineChart::addLine(const PlotSeries& series, const LoadPoint& point, const Look& look) {
    QCPGraph* warmup = addGraph();
    warmup->removeFromLegend();
    warmup->setPen(QPen(look.colour, 1.5, Qt::DotLine));
    QCPGraph* window = addGraph();
    window->setName(titleOf(series, point));
    window->setPen(QPen(look.colour, 2));
    window->setScatterStyle({look.shape, look.colour, look.colour, markerSize / 2});

    const Timeline& timeline = point.timeline;
    for (std::size_t step = 0; step < timeline.answered.size(); ++step) {
        const double time = middleOf(timeline, step);
        if (window->dataCount() == 0) warmup->addData(time, timeline.rateIn(step));
        if (time >= timeline.warmup.count()) window->addData(time, timeline.rateIn(step));
    }
}

void TimelineChart::addKill(const KillOutcome& kill, const QString& label, Qt::PenStyle style, const Look& look) {
    auto* line = new QCPItemStraightLine(this);
    line->point1->setCoords(kill.seconds, 0);
    line->point2->setCoords(kill.seconds, 1);
    line->setPen(QPen(look.colour, 1, style));
    addLabel(label.arg(QString::fromStdString(kill.node)), kill.seconds);
}

void TimelineChart::addPause(const NodePause& pause, const Look& look) {
    auto* band = new QCPItemRect(this);
    for (QCPItemPosition* corner : {band->topLeft, band->bottomRight})
        corner->setTypeY(QCPItemPosition::ptAxisRectRatio);
    band->topLeft->setCoords(pause.from.count(), 0);
    band->bottomRight->setCoords(pause.until.count(), 1);
    QColor tint = look.colour;
    tint.setAlphaF(0.1F);
    band->setPen(Qt::NoPen);
    band->setBrush(tint);
    addLabel(tr("%1 paused").arg(QString::fromStdString(pause.node)), pause.from.count());
}

void TimelineChart::addLabel(const QString& text, double seconds) {
    const QString identity = text + QString::number(seconds);
    if (labels_.contains(identity)) return;
    auto* label = new QCPItemText(this);
    label->setText(text);
    label->setFont(font());
    label->setColor(ink());
    label->setPadding({4, fontMetrics().height() * static_cast<int>(labels_.size()), 4, 0});
    label->setPositionAlignment(Qt::AlignTop | Qt::AlignLeft);
    label->position->setTypeY(QCPItemPosition::ptAxisRectRatio);
    label->position->setCoords(seconds, 0);
    labels_ << identity;
}

QString TimelineChart::key() const {
    return tr("The dotted part is the warm-up, which does not count. Answers come in bursts.");
}

QString TimelineChart::detailsNear(QPointF position) const {
    QString details;
    double nearest = 2 * markerSize;
    for (const PlotSeries& series : content().series) {
        const LoadPoint* point = series.chosenPoint();
        for (std::size_t step = 0; point != nullptr && step < point->timeline.answered.size(); ++step) {
            const Timeline& timeline = point->timeline;
            const double time = middleOf(timeline, step);
            const QPointF marker(xAxis->coordToPixel(time), yAxis->coordToPixel(timeline.rateIn(step)));
            const double distance = QLineF(position, marker).length();
            if (distance >= nearest) continue;
            nearest = distance;
            const double reach = timeline.step.count() / 2;
            details = titleOf(series, *point) + '\n' +
                      tr("%1 commands a second, from %2 to %3 s")
                          .arg(QString::fromStdString(formatThroughput(timeline.rateIn(step))),
                               QString::number(time - reach), QString::number(time + reach));
        }
    }
    return details;
}

}  // namespace perdix::widgets
