#pragma once

#include <set>

#include "widgets/graph/picking.h"

class QPainter;

namespace perdix::widgets {

class Selection;
struct Cut;

struct PaintState {
    /// In the diagram's coordinates. What lies outside is skipped.
    QRectF visible;
    /// Null where the diagram is of another program than the selection is.
    const Selection* selection = nullptr;
    Pick hovered;
    /// Relations and components whose names contain it are ringed.
    QString searched;
    /// Less than 1 while nodes are on their way to where the edges are.
    double edgeOpacity = 1;
    /// Null unless a run is shown.
    const std::set<RuleRef>* fired = nullptr;
    /// It runs under the boxes, so that it strikes out no name.
    const Cut* cut = nullptr;
};

void paintDiagram(QPainter& painter, const Diagram& diagram, const PaintState& state);

}  // namespace perdix::widgets
