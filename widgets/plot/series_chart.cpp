#include "widgets/plot/series_chart.h"

#include <QToolTip>
#include <utility>

#include "widgets/plot/captions.h"
#include "widgets/plot/latency_chart.h"
#include "widgets/plot/timeline_chart.h"

namespace perdix::widgets {
namespace {

class ThroughputTicker : public QCPAxisTicker {
    QString getTickLabel(double tick, const QLocale& /*locale*/, QChar /*format*/, int /*precision*/) override {
        if (tick >= 1e6) return QString::number(tick / 1e6) + "M";
        return tick >= 1e3 ? QString::number(tick / 1e3) + "k" : QString::number(tick);
    }
};

}  // namespace

std::unique_ptr<SeriesChart> SeriesChart::create(FigureKind kind) {
    if (kind == FigureKind::Timelines) return std::make_unique<TimelineChart>();
    return std::make_unique<LatencyChart>();
}

void SeriesChart::present(ChartContent content) {
    content_ = std::move(content);
    clearItems();
    clearPlottables();
    pointCount_ = drawSeries();
    if (pointCount_ == 0) addPlaceholder();
    styleAxes();
    xAxis->setTickLabels(pointCount_ > 0);
    yAxis->setTickLabels(pointCount_ > 0);
    const QString method = pointCount_ > 0 ? cpuShareNote(content_.series) + ' ' + key() : QString();
    arrange(content_.title, QStringList(method) + content_.notes, content_.legendPlace);
    if (isVisible() || isWindow()) replot(rpQueuedReplot);
}

void SeriesChart::countCommandsOn(QCPAxis* axis) {
    axis->setTicker(QSharedPointer<ThroughputTicker>::create());
}

void SeriesChart::addPlaceholder() {
    auto* text = new QCPItemText(this);
    text->position->setType(QCPItemPosition::ptAxisRectRatio);
    text->position->setCoords(0.5, 0.5);
    text->setText(tr("No points yet"));
    text->setFont(font());
    text->setColor(ink(faintInk));
}

bool SeriesChart::event(QEvent* event) {
    if (event->type() == QEvent::Show) replot(rpQueuedReplot);
    if (event->type() != QEvent::ToolTip) return PlotSheet::event(event);
    const auto* help = static_cast<QHelpEvent*>(event);
    const QString details = detailsNear(help->pos());
    // A variant's name must not be taken for HTML.
    QToolTip::showText(help->globalPos(), details.isEmpty() ? details : Qt::convertFromPlainText(details), this);
    return true;
}

}  // namespace perdix::widgets
