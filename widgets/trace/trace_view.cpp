#include "widgets/trace/trace_view.h"

#include <QMouseEvent>
#include <QPainter>
#include <QScrollBar>
#include <QToolTip>
#include <algorithm>

#include "core/simulate/schedule.h"
#include "widgets/common/text.h"
#include "widgets/document/playback.h"
#include "widgets/theme/theme.h"
#include "widgets/trace/space_time_painter.h"

namespace perdix::widgets {
namespace {

constexpr int topMargin = 8;

void scrollToShow(QScrollBar* bar, double from, double to) {
    if (to > bar->value() + bar->pageStep()) bar->setValue(qCeil(to) - bar->pageStep());
    if (from < bar->value()) bar->setValue(qFloor(from));
}

void setExtent(QScrollBar* bar, double whole, int shown, double step) {
    bar->setRange(0, std::max(0, qFloor(whole) - shown));
    bar->setPageStep(shown);
    bar->setSingleStep(qRound(step));
}

}  // namespace

TraceView::TraceView(Playback& playback) : playback_(playback) {
    setAccessibleName(tr("Space-time diagram"));
    setAccessibleDescription(tr("The left and right arrow keys step through the run. Space plays or pauses it."));
    setFrameShape(NoFrame);

    connect(&playback, &Playback::changed, this, &TraceView::arrange);
    connect(&playback, &Playback::moved, this, &TraceView::revealStep);
    connect(&playback, &Playback::animated, viewport(), qOverload<>(&QWidget::update));
}

QPointF TraceView::origin() const {
    return QPoint(namesWidth_ - horizontalScrollBar()->value(), topMargin - verticalScrollBar()->value());
}

void TraceView::markMessage(std::optional<MessageId> message) {
    marked_ = message;
    viewport()->update();
}

void TraceView::setFilter(const MessageFilter& filter) {
    filter_ = filter;
    arrange();
}

void TraceView::arrange() {
    diagram_.reset();
    viewport()->update();
    const TracePtr trace = playback_.trace();
    if (!trace) {
        for (QScrollBar* bar : {horizontalScrollBar(), verticalScrollBar()}) bar->setRange(0, 0);
        return;
    }
    namesWidth_ = qCeil(widthOfLaneNames(*trace));
    // Leaves space for both bars, since bars that changed the room would change the need for them.
    const int bar = verticalScrollBar()->sizeHint().width();
    const QSize room = size() - QSize(namesWidth_ + bar, topMargin + bar);
    diagram_.emplace(trace, room, filter_);
    setExtent(horizontalScrollBar(), diagram_->size().width(), room.width(), diagram_->columnWidth());
    setExtent(verticalScrollBar(), diagram_->size().height(), room.height(), diagram_->laneHeight());
}

void TraceView::revealStep() {
    viewport()->update();
    if (!diagram_) return;
    const QPointF point(diagram_->positionOf(playback_.step()), diagram_->levelOf(playback_.place().node));
    scrollToShow(horizontalScrollBar(), point.x() - diagram_->columnWidth(), point.x() + 2 * diagram_->columnWidth());
    scrollToShow(verticalScrollBar(), point.y() - diagram_->laneHeight(), point.y() + diagram_->laneHeight() / 2);
}

bool TraceView::viewportEvent(QEvent* event) {
    if (event->type() != QEvent::ToolTip || !diagram_) return QAbstractScrollArea::viewportEvent(event);
    const auto* help = static_cast<QHelpEvent*>(event);
    const bool onName = help->pos().x() < namesWidth_;
    QToolTip::showText(help->globalPos(), onName ? QString() : describe(help->pos() - origin()), this);
    return true;
}

QString TraceView::describe(QPointF point) const {
    const Trace& trace = diagram_->trace();
    if (const std::optional<simulate::Place> place = diagram_->tickAt(point)) {
        const std::size_t step = trace.nodes[place->node].ticks[place->tick].step;
        const QString tick = markup(tr("Tick %1 of `%2`").arg(place->tick).arg(toQString(trace.nameOf(place->node))));
        return step == 0 ? tick : tick + "<br>" + codeMarkup(toQString(simulate::describeEvent(trace, step - 1)));
    }
    const std::optional<MessageId> id = diagram_->messageAt(point);
    if (!id) return {};
    const Message& message = trace.messages[*id];
    return codeMarkup(toQString(toString(trace.labelOf(*id)))) + "<br>" +
           markup(
               tr("From `%1` to `%2`").arg(toQString(trace.nameOf(message.from)), toQString(trace.nameOf(message.to))));
}

void TraceView::paintEvent(QPaintEvent* /*event*/) {
    QPainter painter(viewport());
    painter.fillRect(viewport()->rect(), colors().base);
    if (!diagram_) {
        painter.setPen(colors().quiet);
        painter.drawText(viewport()->rect(), Qt::AlignCenter,
                         tr("Simulate plays the .send lines, and draws the run here."));
        return;
    }
    painter.setRenderHint(QPainter::Antialiasing);
    painter.translate(origin());
    const TraceMarks marks{playback_.step(), playback_.playing() ? std::optional(playback_.phase()) : std::nullopt,
                           playback_.place(), marked_, playback_.held()};
    const QRectF visible = QRectF(viewport()->rect()).translated(-origin());
    paintSpaceTime(painter, *diagram_, marks, visible);
    painter.resetTransform();
    painter.fillRect(0, 0, namesWidth_, viewport()->height(), colors().base);
    painter.translate(0, origin().y());
    paintLaneNames(painter, *diagram_, namesWidth_, visible);
}

void TraceView::resizeEvent(QResizeEvent* /*event*/) {
    arrange();
    revealStep();
}

void TraceView::mousePressEvent(QMouseEvent* event) {
    if (!diagram_ || event->button() != Qt::LeftButton) return;
    const QPointF point = event->position() - origin();
    if (event->position().x() < namesWidth_) {
        playback_.goToNode(diagram_->nodeAt(point.y()));
    } else if (const std::optional<simulate::Place> place = diagram_->tickAt(point)) {
        playback_.goToPlace(*place);
    } else if (const std::optional<MessageId> id = diagram_->messageAt(point)) {
        const Message& message = diagram_->trace().messages[*id];
        playback_.setPlaying(false);
        if (!message.inFlightAt(playback_.step())) playback_.goToStep(message.sentStep);
        emit messageChosen(*id);
    } else {
        playback_.goToStep(diagram_->stepAt(point.x()));
    }
}

void TraceView::keyPressEvent(QKeyEvent* event) {
    if (event->key() == Qt::Key_Right) {
        playback_.goToStep(playback_.step() + 1);
    } else if (event->key() == Qt::Key_Left) {
        playback_.goToStep(std::max<std::size_t>(playback_.step(), 1) - 1);
    } else if (event->key() == Qt::Key_Space) {
        playback_.setPlaying(!playback_.playing());
    } else {
        QAbstractScrollArea::keyPressEvent(event);
    }
}

}  // namespace perdix::widgets
