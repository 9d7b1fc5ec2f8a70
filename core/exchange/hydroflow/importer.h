#pragma once

#include "core/exchange/import.h"

namespace perdix::hydroflow {

Outcome<std::string> importSources(const std::vector<SourcePtr>& sources, const ImportOptions& options);

}  // namespace perdix::hydroflow
