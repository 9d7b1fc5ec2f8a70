#pragma once

#include "core/exchange/import_options.h"

namespace perdix::exchange::molly {

/// Unless the options ask for rounds, one component runs every rule. Facts keep their locations as strings, and a node
/// holds only those that name it.
Outcome<std::string> importSources(const std::vector<SourcePtr>& sources, const ImportOptions& options);

}  // namespace perdix::exchange::molly
