#pragma once

#include "core/exchange/import_options.h"

namespace perdix::exchange::hydroflow {

Outcome<std::string> importSources(const std::vector<SourcePtr>& sources, const ImportOptions& options);

}  // namespace perdix::exchange::hydroflow
