#pragma once

#include "app/layout/layers.h"

namespace perdix::layout {

/// Lets Graphviz's `dot` choose the cells' levels, so that links seldom cross and run straight where they can. Its own
/// curves are not used, since they may run into each other. Throws `std::runtime_error` if Graphviz fails.
void assignLevelsByDot(Layers& layers);

}  // namespace perdix::layout
