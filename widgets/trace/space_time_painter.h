#pragma once

#include <QRectF>
#include <set>

#include "widgets/trace/space_time.h"

class QPainter;

namespace perdix::widgets {

struct TraceMarks {
    /// What comes later is faded.
    std::size_t step = 0;
    simulate::Place place;
    std::optional<MessageId> chosen;
    std::set<MessageId> held;
};

/// Paints the lanes, ticks and messages that reach into `visible`, which is in the diagram's coordinates.
void paintSpaceTime(QPainter& painter, const SpaceTime& diagram, const TraceMarks& marks, const QRectF& visible);

}  // namespace perdix::widgets
