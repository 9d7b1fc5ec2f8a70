#pragma once

#include "app/layout/layers.h"

namespace perdix::layout {

/// Draws layers whose cells have their levels. Every link has its own place on a box, its own level in each layer that
/// it passes, and its own track in each gap. So no two links share a stretch, and none crosses a box.
Interior wire(const Layers& layers, Flow flow);

}  // namespace perdix::layout
