#pragma once

#include <vector>

#include "app/layout/interior.h"

namespace perdix::layout {

/// Frame indexes, row by row.
using Rows = std::vector<std::vector<int>>;

/// Sets the frames out in these rows, and routes the external links around them.
widgets::Layout composePage(const widgets::LayoutRequest& request, std::vector<Interior> interiors, const Rows& rows);

}  // namespace perdix::layout
