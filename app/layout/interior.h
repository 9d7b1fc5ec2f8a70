#pragma once

#include <cstdint>
#include <map>

#include "app/layout/corners.h"

namespace perdix::layout {

enum class Flow : std::uint8_t { Rightwards, Downwards };

/// Where an external link meets a box. Such links enter a frame from the left and leave it to the right.
struct Port {
    /// Between the box and the rim of the frame's contents, in the direction of the link.
    Corners stub;
    /// From here the way to the frame's side is level and free.
    QPointF turn;
};

/// One frame, laid out on its own, with its top left corner at the origin. The keys are the request's indexes.
struct Interior {
    QSizeF size;
    std::map<int, QRectF> boxes;
    std::map<int, widgets::Curve> links;
    std::map<int, QRectF> labels;
    std::map<int, Port> entries;
    std::map<int, Port> exits;

    void translate(QPointF offset);
};

/// Throws `std::runtime_error` if Graphviz fails.
Interior layOutInterior(const widgets::LayoutRequest& request, int frame, Flow flow);

}  // namespace perdix::layout
