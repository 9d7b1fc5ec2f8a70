#pragma once

#include <QRectF>
#include <set>

#include "widgets/trace/space_time.h"

class QPainter;

namespace perdix::widgets {

struct TraceMarks {
    /// What comes later is faded. Without a step, the whole run is drawn alike.
    std::optional<std::size_t> step;
    /// While the run plays: how far the way to the next step has come.
    std::optional<double> phase;
    std::optional<simulate::Place> place;
    std::optional<MessageId> chosen;
    std::set<MessageId> held;
};

/// Paints the lanes, ticks and messages that reach into `visible`, which is in the diagram's coordinates.
void paintSpaceTime(QPainter& painter, const SpaceTime& diagram, const TraceMarks& marks, const QRectF& visible);

double widthOfLaneNames(const Trace& trace);
/// In a column of that width, at the levels of the lanes that reach into `visible`.
void paintLaneNames(QPainter& painter, const SpaceTime& diagram, double width, const QRectF& visible);

QSizeF sizeOfTraceLegend();
void paintTraceLegend(QPainter& painter, QPointF topLeft);

}  // namespace perdix::widgets
