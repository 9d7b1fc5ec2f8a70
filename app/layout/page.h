#pragma once

#include <vector>

#include "app/layout/interior.h"

namespace perdix {

/// Frame indexes, row by row.
using Rows = std::vector<std::vector<int>>;

/// Sets the frames out in these rows, and routes the external links around them.
Layout composePage(const LayoutRequest& request, std::vector<Interior> interiors, const Rows& rows);

}  // namespace perdix
