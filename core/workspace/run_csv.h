#pragma once

#include <string>
#include <vector>

#include "core/workspace/results.h"

namespace perdix::workspace {

/// A row for each point of these runs, with all that qualifies it. No cell is a formula to a spreadsheet.
std::string toCsv(const std::vector<std::pair<int, const Run*>>& numberedRuns);

}  // namespace perdix::workspace
