// A whole run as a space-time diagram, with the nodes' names and a legend. Any thread may paint it.
#pragma once

#include <QSize>

#include "core/simulate/trace.h"

class QPainter;

namespace perdix::widgets {

QSize sizeOfTracePicture(const TracePtr& trace);
/// From the origin, at that size.
void paintTrace(QPainter& painter, const TracePtr& trace);

}  // namespace perdix::widgets
