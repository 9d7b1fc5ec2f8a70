#pragma once

#include "widgets/graph/picking.h"

class QPainter;

namespace perdix {

class Selection;

struct PaintState {
    /// In the diagram's coordinates. What lies outside is skipped.
    QRectF visible;
    /// Null where the diagram is of another program than the selection is.
    const Selection* selection = nullptr;
    Pick hovered;
};

void paintDiagram(QPainter& painter, const Diagram& diagram, const PaintState& state);

}  // namespace perdix
