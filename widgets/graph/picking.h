#pragma once

#include <cstdint>

#include "widgets/graph/diagram.h"

namespace perdix::widgets {

/// A part of a diagram.
struct Pick {
    enum class Kind : std::uint8_t { Nothing, Badge, FoldButton, Node, Edge, Frame };

    Kind kind = Kind::Nothing;
    /// Among the diagram's badges, nodes, edges or frames.
    int index = 0;

    bool operator==(const Pick&) const = default;
};

/// The topmost part at a point.
Pick pickAt(const Diagram& diagram, QPointF point);
/// HTML for its tooltip; empty for nothing.
QString describe(const Diagram& diagram, Pick pick);

}  // namespace perdix::widgets
