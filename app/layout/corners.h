#pragma once

#include "widgets/layout/protocol.h"

namespace perdix::layout {

/// A line that runs straight from each of these points to the next.
using Corners = QList<QPointF>;

/// The line must be longer than a point.
widgets::Curve rounded(const Corners& line);

}  // namespace perdix::layout
