#pragma once

#include <cstdint>
#include <set>
#include <vector>

#include "widgets/graph/camera.h"
#include "widgets/graph/picking.h"

class QPainter;

namespace perdix::widgets {

/// What the pointer does to a diagram between a press and its release. Positions are those of the view.
struct Gesture {
    enum class Kind : std::uint8_t {
        /// It has not moved far enough to be anything else.
        Click,
        Pan,
        /// A rubber band around relations.
        Band,
        /// Rules on their way out of their frame.
        Carry,
    };

    Kind kind = Kind::Click;
    Qt::MouseButton button = Qt::LeftButton;
    Qt::KeyboardModifiers modifiers;
    QPointF start;
    QPointF end;
    /// What is carried, and out of which of the diagram's frames.
    std::vector<RuleRef> rules;
    int frame = 0;

    /// Makes a pan a band or a carry, if its keys or what it started on say so. A selected relation takes the others of
    /// its component along.
    void decide(const Diagram& diagram, Pick pressed, const std::set<RuleRef>& selected);
    bool picksRules() const { return kind == Kind::Band || kind == Kind::Carry; }
    /// Those that derive a relation which the band touches.
    std::vector<RuleRef> rulesInBand(const Diagram& diagram, const Camera& camera) const;
    bool hasLeftFrame(const Diagram& diagram, const Camera& camera) const;
    void paint(QPainter& painter, const Diagram& diagram, const Camera& camera, const QRectF& view) const;
};

}  // namespace perdix::widgets
