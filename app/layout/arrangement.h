#pragma once

#include "widgets/layout/protocol.h"

namespace perdix::layout {

/// Tries both directions of flow and several widths of page, and takes what can be shown largest in the viewport.
/// Throws `std::runtime_error` if Graphviz fails.
widgets::Layout arrange(const widgets::LayoutRequest& request);

}  // namespace perdix::layout
