#include "widgets/trace/trace_view.h"

#include <QMouseEvent>
#include <QPainter>
#include <QScrollBar>
#include <QToolTip>
#include <algorithm>

#include "core/simulate/schedule.h"
#include "widgets/common/text.h"
#include "widgets/document/playback.h"
#include "widgets/graph/shapes.h"
#include "widgets/trace/space_time_painter.h"

namespace perdix::widgets {
namespace {

constexpr int widestNames = 200;
constexpr int namePadding = 6;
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
    setAccessibleDescription(tr("The left and right arrow keys step through the run."));
    setFrameShape(NoFrame);

    connect(&playback, &Playback::changed, this, &TraceView::arrange);
    connect(&playback, &Playback::moved, this, &TraceView::revealStep);
}

QPointF TraceView::origin() const {
    return QPoint(namesWidth_ - horizontalScrollBar()->value(), topMargin - verticalScrollBar()->value());
}

void TraceView::markMessage(std::optional<MessageId> message) {
    marked_ = message;
    viewport()->update();
}

void TraceView::arrange() {
    diagram_.reset();
    viewport()->update();
    const TracePtr trace = playback_.trace();
    if (!trace) {
        for (QScrollBar* bar : {horizontalScrollBar(), verticalScrollBar()}) bar->setRange(0, 0);
        return;
    }
    int widest = 0;
    for (const NodeId node : trace->nodes.ids()) {
        widest = std::max(widest, QFontMetrics(badgeFont()).horizontalAdvance(toQString(trace->nameOf(node))));
    }
    namesWidth_ = std::min(widestNames, widest) + 4 * namePadding;
    // Leaves space for both bars, since bars that changed the room would change the need for them.
    const int bar = verticalScrollBar()->sizeHint().width();
    const QSize room = size() - QSize(namesWidth_ + bar, topMargin + bar);
    diagram_.emplace(trace, room);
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
        const QString tick = markup(tr("Tick %1 of %2").arg(place->tick).arg(toQString(trace.nameOf(place->node))));
        return step == 0 ? tick : tick + "<br>" + codeMarkup(toQString(simulate::describeEvent(trace, step - 1)));
    }
    const std::optional<MessageId> id = diagram_->messageAt(point);
    if (!id) return {};
    const Message& message = trace.messages[*id];
    return codeMarkup(toQString(toString(trace.labelOf(*id)))) + "<br>" +
           markup(tr("From %1 to %2").arg(toQString(trace.nameOf(message.from)), toQString(trace.nameOf(message.to))));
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
    const TraceMarks marks{playback_.step(), playback_.place(), marked_, playback_.held()};
    paintSpaceTime(painter, *diagram_, marks, QRectF(viewport()->rect()).translated(-origin()));
    painter.resetTransform();
    paintNames(painter);
}

void TraceView::paintNames(QPainter& painter) const {
    painter.fillRect(0, 0, namesWidth_, viewport()->height(), colors().base);
    const QFontMetrics metrics(badgeFont());
    for (const NodeId node : diagram_->trace().nodes.ids()) {
        QRectF pill(namePadding, 0, namesWidth_ - 2 * namePadding, metrics.height() + 4);
        pill.moveTop(origin().y() + diagram_->levelOf(node) - pill.height() / 2);
        const QString name =
            metrics.elidedText(toQString(diagram_->trace().nameOf(node)), Qt::ElideMiddle, widestNames);
        paintPill(painter, pill, name, nodeTint(diagram_->laneOf(node)));
    }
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
    } else {
        QAbstractScrollArea::keyPressEvent(event);
    }
}

}  // namespace perdix::widgets
