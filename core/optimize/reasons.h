// Says why a plan is as it is, in sentences with names in backticks.
#pragma once

#include "core/optimize/structures.h"

namespace perdix::optimize {

/// For each of the variant's steps but the first so many, what it does to the work.
std::vector<std::string> reasonsFor(const Estimate& estimate, std::size_t skipped, const CostModel& model);

/// Names the bottleneck, and what keeps it one. The estimate is of the structure's variant, with its partitions.
std::string describeLimit(const Estimate& estimate, const Prediction& prediction, const Structure& structure);

}  // namespace perdix::optimize
