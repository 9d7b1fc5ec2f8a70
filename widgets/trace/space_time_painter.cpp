#include "widgets/trace/space_time_painter.h"

#include <QPainter>
#include <algorithm>
#include <cmath>

#include "widgets/common/text.h"
#include "widgets/graph/shapes.h"

namespace perdix::widgets {
namespace {

constexpr double futureOpacity = 0.5;
constexpr double inputTickRadius = 3.5;
constexpr double settlingTickRadius = 2;
constexpr double crossRadius = 4;
/// In columns.
constexpr std::size_t longestLabel = 4;
constexpr double widestName = 200;
constexpr double namePadding = 6;
constexpr double legendSample = 26;

QFont traceFont() {
    QFont font = codeFont();
    font.setPointSizeF(0.9 * font.pointSizeF());
    return font;
}

QStringList traceLegendEntries() {
    return {QObject::tr("a tick"), QObject::tr("a tick that settles"), QObject::tr("a message, in its sender's colour"),
            QObject::tr("still in flight"), QObject::tr("lost, or crashed")};
}

void paintCross(QPainter& painter, QPointF centre) {
    painter.setPen(QPen(colors().bad, 2, Qt::SolidLine, Qt::RoundCap));
    for (const QPointF arm : {QPointF(crossRadius, crossRadius), QPointF(crossRadius, -crossRadius)}) {
        painter.drawLine(centre - arm, centre + arm);
    }
}

/// What the node takes in the tick, or what the client sends: the longest wording that fits.
QString labelOf(const SpaceTime& diagram, NodeId node, const TickRecord& tick, double room) {
    const Trace& trace = diagram.trace();
    const NodeTrace& lane = trace.nodes[node];
    if (lane.restartAt(static_cast<Tick>(&tick - lane.ticks.data()))) return QObject::tr("restart");
    std::vector<Fact> facts;
    facts.reserve(tick.messages.size() + tick.timers.size() + 1);
    for (const MessageId id : tick.messages) {
        if (diagram.shows(id)) facts.push_back(trace.labelOf(id));
    }
    const Event* event = tick.step > 0 ? &trace.events[tick.step - 1] : nullptr;
    if (const auto* send = std::get_if<SendEvent>(event)) facts.push_back(send->fact);
    if (const auto* receive = std::get_if<ReceiveEvent>(event); receive != nullptr && diagram.shows(receive->message))
        facts = {trace.labelOf(receive->message)};
    for (const TimerId timer : tick.timers) {
        facts.push_back({trace.executable->timers(*trace.executable->deployment()[node].component)[timer].name, {}});
    }
    QStringList whole;
    QStringList names;
    for (const Fact& fact : facts) {
        whole << toQString(toString(fact));
        names << toQString(fact.relation);
    }
    const QFontMetricsF metrics(traceFont());
    if (metrics.horizontalAdvance(whole.join(", ")) <= room) return whole.join(", ");
    names.removeDuplicates();
    const QString count = names.size() == 1 && facts.size() > 1 ? QString(" ×%1").arg(facts.size()) : QString();
    return metrics.elidedText(names.join(", ") + count, Qt::ElideRight, room);
}

class Painter {
public:
    Painter(QPainter& painter, const SpaceTime& diagram, const TraceMarks& marks, const QRectF& visible)
        : painter_(painter),
          diagram_(diagram),
          trace_(diagram.trace()),
          marks_(marks),
          step_(marks.step.value_or(trace_.events.size())),
          visible_(visible),
          firstStep_(diagram.stepAt(visible.left() - longestLabel * diagram.columnWidth())),
          lastStep_(diagram.stepAt(visible.right())) {}

    void paint() {
        const double left = diagram_.columnWidth() * (static_cast<double>(step_) + marks_.phase.value_or(0));
        if (marks_.step)
            painter_.fillRect(QRectF(left, visible_.top(), diagram_.columnWidth(), visible_.height()),
                              colors().accentFill);
        for (const NodeId node : trace_.nodes.ids()) paintLane(node);
        for (const MessageId id : trace_.messages.ids()) paintMessage(id);
        for (const NodeId node : trace_.nodes.ids()) paintTicks(node);
    }

private:
    void fadeIfAfter(std::size_t step) { painter_.setOpacity(step > step_ ? futureOpacity : 1); }

    void paintLane(NodeId node) {
        const std::optional<std::size_t> stopped = trace_.nodes[node].stoppedStep;
        const QPointF end(stopped ? diagram_.positionOf(*stopped) : visible_.right(), diagram_.levelOf(node));
        painter_.setOpacity(1);
        painter_.setPen(QPen(colors().border, 1));
        painter_.drawLine(QPointF(std::min(visible_.left(), end.x()), end.y()), end);
        for (const Restart& restart : trace_.nodes[node].restarts) paintRestart(restart, end.y());
        if (!stopped) return;
        fadeIfAfter(*stopped);
        paintCross(painter_, end);
    }

    /// A cross where the node stops, and a dotted lane until it is back.
    void paintRestart(const Restart& restart, double level) {
        const double back = diagram_.positionOf(restart.step);
        const double down = std::min(diagram_.positionOf(restart.stoppedStep), back - (3 * crossRadius));
        fadeIfAfter(restart.stoppedStep);
        painter_.setPen(QPen(colors().bad, 2, Qt::DotLine));
        painter_.drawLine(QPointF(down, level), QPointF(back, level));
        paintCross(painter_, {down, level});
    }

    void paintMessage(MessageId id) {
        const Message& message = trace_.messages[id];
        if (message.sentStep > lastStep_ || (message.fate != Fate::InFlight && message.endStep < firstStep_)) return;
        if (!diagram_.shows(id)) return;
        const QLineF line = diagram_.lineOf(id);
        const bool flying = message.inFlightAt(step_);
        const bool chosen = marks_.chosen == id;
        const QColor color = marks_.held.contains(id) ? colors().notice : nodeTint(diagram_.laneOf(message.from)).line;
        fadeIfAfter(message.sentStep);
        if (chosen) {
            painter_.setPen(QPen(colors().noticeFill, 8, Qt::SolidLine, Qt::RoundCap));
            painter_.drawLine(line);
        }
        painter_.setPen(QPen(color, chosen ? 2 : 1.2, flying ? Qt::DashLine : Qt::SolidLine));
        painter_.drawLine(line);
        if (flying && marks_.phase) paintTraveller(line, color);
        if (message.fate == Fate::Dropped) {
            fadeIfAfter(message.endStep);
            paintCross(painter_, line.p2());
        } else {
            QLineF clearOfTick = line;
            clearOfTick.setLength(line.length() - inputTickRadius);
            paintArrowhead(painter_, clearOfTick, color);
        }
    }

    /// Where the message is at this instant.
    void paintTraveller(const QLineF& line, const QColor& color) {
        const double now = diagram_.positionOf(step_) + *marks_.phase * diagram_.columnWidth();
        painter_.setPen(QPen(color, 1.5));
        painter_.setBrush(colors().base);
        const QPointF point = line.pointAt(std::clamp((now - line.x1()) / std::max(1.0, line.dx()), 0.0, 1.0));
        painter_.drawEllipse(point, inputTickRadius, inputTickRadius);
    }

    void paintTicks(NodeId node) {
        const double level = diagram_.levelOf(node);
        if (level < visible_.top() || level - diagram_.laneHeight() > visible_.bottom()) return;
        const std::vector<TickRecord>& ticks = trace_.nodes[node].ticks;
        auto tick = std::ranges::lower_bound(ticks, firstStep_, {}, &TickRecord::step);
        for (; tick != ticks.end() && tick->step <= lastStep_; ++tick) {
            const simulate::Place place{node, static_cast<Tick>(tick - ticks.begin())};
            const QPointF point = diagram_.pointOf(place);
            const bool takesInput = tick->step > 0 && (tick == ticks.begin() || (tick - 1)->step != tick->step);
            const double radius = takesInput ? inputTickRadius : settlingTickRadius;
            fadeIfAfter(tick->step);
            painter_.setPen(Qt::NoPen);
            painter_.setBrush(nodeTint(diagram_.laneOf(node)).line);
            painter_.drawEllipse(point, radius, radius);
            if (place == marks_.place) {
                painter_.setPen(QPen(colors().text, 1.5));
                painter_.setBrush(Qt::NoBrush);
                painter_.drawEllipse(point, radius + 3, radius + 3);
            }
            if (!takesInput) continue;
            const auto next = std::ranges::upper_bound(ticks, tick->step, {}, &TickRecord::step);
            const std::size_t columns =
                next == ticks.end() ? longestLabel : std::min(longestLabel, next->step - tick->step);
            const double right =
                std::min(point.x() + diagram_.columnWidth() * static_cast<double>(columns), diagram_.size().width());
            paintLabel(point, labelOf(diagram_, node, *tick, right - point.x() - 4));
        }
    }

    void paintLabel(QPointF tick, const QString& label) {
        if (label.isEmpty()) return;
        const QFontMetricsF metrics(traceFont());
        const QRectF box(tick.x() + 2, tick.y() - metrics.height() - 4, metrics.horizontalAdvance(label) + 2,
                         metrics.height());
        QColor backing = colors().base;
        backing.setAlphaF(0.7F);
        painter_.fillRect(box, backing);
        painter_.setFont(traceFont());
        painter_.setPen(colors().text);
        painter_.drawText(box, Qt::AlignCenter | Qt::TextDontClip, label);
    }

    QPainter& painter_;
    const SpaceTime& diagram_;
    const Trace& trace_;
    const TraceMarks& marks_;
    std::size_t step_;
    QRectF visible_;
    std::size_t firstStep_;
    std::size_t lastStep_;
};

}  // namespace

void paintSpaceTime(QPainter& painter, const SpaceTime& diagram, const TraceMarks& marks, const QRectF& visible) {
    painter.save();
    Painter(painter, diagram, marks, visible).paint();
    painter.restore();
}

double widthOfLaneNames(const Trace& trace) {
    const QFontMetricsF metrics(traceFont());
    double widest = 0;
    for (const NodeId node : trace.nodes.ids())
        widest = std::max(widest, metrics.horizontalAdvance(toQString(trace.nameOf(node))));
    return std::ceil(std::min(magnified(widestName), widest)) + 4 * namePadding;
}

void paintLaneNames(QPainter& painter, const SpaceTime& diagram, double width, const QRectF& visible) {
    const QFontMetricsF metrics(traceFont());
    painter.setFont(traceFont());
    for (const NodeId node : diagram.trace().nodes.ids()) {
        QRectF pill(namePadding, 0, width - 2 * namePadding, metrics.height() + 4);
        pill.moveTop(diagram.levelOf(node) - pill.height() / 2);
        if (pill.bottom() < visible.top() || pill.top() > visible.bottom()) continue;
        const Tint tint = nodeTint(diagram.laneOf(node));
        painter.setPen(QPen(tint.line, 0.8));
        painter.setBrush(tint.fill);
        painter.drawRoundedRect(pill, pill.height() / 2, pill.height() / 2);
        painter.drawText(pill, Qt::AlignCenter,
                         metrics.elidedText(toQString(diagram.trace().nameOf(node)), Qt::ElideMiddle, pill.width()));
    }
}

QSizeF sizeOfTraceLegend() {
    const QFontMetricsF metrics(badgeFont());
    double width = 0;
    for (const QString& entry : traceLegendEntries()) width += 2 * legendSample + metrics.horizontalAdvance(entry);
    return {width, metrics.height()};
}

void paintTraceLegend(QPainter& painter, QPointF topLeft) {
    const QFontMetricsF metrics(badgeFont());
    std::vector<QLineF> samples;
    QPointF next = topLeft + QPointF(0, metrics.height() / 2);
    painter.setFont(badgeFont());
    painter.setPen(colors().quiet);
    for (const QString& entry : traceLegendEntries()) {
        samples.emplace_back(next, next + QPointF(legendSample, 0));
        painter.drawText(QPointF(next.x() + legendSample + namePadding, topLeft.y() + metrics.ascent()), entry);
        next.rx() += 2 * legendSample + metrics.horizontalAdvance(entry);
    }
    const QPointF inset(crossRadius, 0);
    painter.setBrush(colors().quiet);
    painter.drawEllipse(samples[0].p2() - inset, inputTickRadius, inputTickRadius);
    painter.drawEllipse(samples[1].p2() - inset, settlingTickRadius, settlingTickRadius);
    for (const auto& [line, style] : {std::pair(samples[2], Qt::SolidLine), std::pair(samples[3], Qt::DashLine)}) {
        painter.setPen(QPen(colors().quiet, 1.2, style));
        painter.drawLine(line);
        paintArrowhead(painter, line, colors().quiet);
    }
    paintCross(painter, samples[4].p2() - inset);
}

}  // namespace perdix::widgets
