// Makes a large component smaller by setting relations that serve only one other relation in a box with that one. In
// Paxos's proposer, `reached` is read only by `position`, and `position` only by `span`, so the three share a box.
#pragma once

#include <vector>

#include "widgets/graph/folding.h"

namespace perdix::widgets {

/// A component with more relations than this is large.
inline constexpr std::size_t mostUngroupedRelations = 20;

/// The groups of the large components. Each has at least two vertices, and only its last is read from outside it.
std::vector<std::vector<VertexId>> groupsOf(const FoldedFlow& flow);

}  // namespace perdix::widgets
