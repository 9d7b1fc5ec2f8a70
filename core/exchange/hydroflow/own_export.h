// Reads back what the exporter wrote, perhaps edited since. Its notes say all that otherwise has to be guessed.
#pragma once

#include "core/exchange/draft.h"
#include "core/exchange/hydroflow/block.h"

namespace perdix::exchange::hydroflow {

bool isOwnExport(const Block& block);
Draft draftOfOwnExport(const std::vector<Block>& blocks);

}  // namespace perdix::exchange::hydroflow
