#pragma once

#include <optional>

#include "widgets/layout/protocol.h"

namespace perdix::layout {

/// Sets a few boxes that fill their frames on a grid of the viewport's shape, with direct, labelled links between them.
/// `dot` cannot be given a shape, and makes a chain of components far too long for a screen. Unset for other requests,
/// and where some link would cross a box or run along another.
std::optional<widgets::Layout> layOutOverview(const widgets::LayoutRequest& request);

}  // namespace perdix::layout
