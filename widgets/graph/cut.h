// The line between what a decoupling moves and what it leaves.
#pragma once

#include <QPainterPath>
#include <optional>
#include <vector>

#include "widgets/graph/diagram.h"

namespace perdix::widgets {

struct CutSides {
    /// Where the line may run.
    QRectF area;
    std::vector<QRectF> moving;
    std::vector<QRectF> staying;
};

struct Cut {
    QRectF area;
    /// It holds the moving side, and closes outside the area.
    QPainterPath outline;
};

/// Within the frame of a decoupling that is judged. A relation with rules on both sides is cut in two.
/// A folded frame loses a corner. Unset for other rewrites.
std::optional<CutSides> sidesOf(const Diagram& diagram, const Judgement& judgement);
/// Around the frame that a previewed decoupling makes. Unset for any other diagram.
std::optional<CutSides> sidesOfPreview(const Diagram& diagram);

/// Runs midway between the two sides. Too slow for the GUI thread.
Cut cutBetween(const CutSides& sides);

}  // namespace perdix::widgets
