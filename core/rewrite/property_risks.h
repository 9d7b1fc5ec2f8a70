// A step keeps what clients can see. A `.never` can see more: which facts hold inside a node, and in which order.
#pragma once

#include <vector>

#include "core/analysis/analyses.h"
#include "core/rewrite/judgement.h"

namespace perdix::rewrite {

/// One for each property that may hold before the judged step, and not after it.
std::vector<Caution> risksToProperties(const Analyses& analyses, const Judgement& judgement);

}  // namespace perdix::rewrite
