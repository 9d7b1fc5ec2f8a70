#pragma once

#include <cstdint>
#include <map>

#include "widgets/layout/protocol.h"

namespace perdix::layout {

enum class Flow : std::uint8_t { Rightwards, Downwards };

/// Where external links meet a box. They enter a frame from the left and leave it to the right.
struct Port {
    /// Between the box and the rim of the frame's contents, in the direction of the links.
    widgets::Curve stub;
    /// From here the way to the frame's side is level and free.
    QPointF turn;
};

/// One frame, laid out on its own, with its top left corner at the origin. The keys are the request's indexes.
struct Interior {
    QSizeF size;
    std::map<int, QRectF> boxes;
    std::map<int, widgets::Curve> links;
    std::map<int, QRectF> labels;
    /// By `portKey`.
    std::map<int, Port> entries;
    std::map<int, Port> exits;

    void translate(QPointF offset);
};

/// Links share the port of their box, but each has its own on a box that fills its frame.
int portKey(const widgets::LayoutRequest& request, int box, int link);

/// Throws `std::runtime_error` if Graphviz fails.
Interior layOutInterior(const widgets::LayoutRequest& request, int frame, Flow flow);

}  // namespace perdix::layout
