// Fixes for a source's errors and warnings. Each has been tried, so none is offered that would not help.
#pragma once

#include <stop_token>

#include "core/editing/fix.h"
#include "core/language/diagnostic.h"

namespace perdix::editing {

/// For each of the source's problems, its fixes, with the likeliest first. To try one is to load the program again, so
/// only the first few problems get any. Nor does a problem in an included file.
std::vector<std::vector<Fix>> findFixes(const SourcePtr& source, const Diagnostics& problems,
                                        const std::stop_token& stop = {});

}  // namespace perdix::editing
