// Says why a plan is as it is, in sentences with names in backticks.
#pragma once

#include "core/optimize/structures.h"

namespace perdix {

/// For each of the variant's steps but the first so many, what it does to the work.
std::vector<std::string> reasonsFor(const Variant& variant, std::size_t skipped, const CostModel& model);

/// Names the bottleneck, and what keeps it one. The variant is the structure's, with its partitions.
std::string describeLimit(const Variant& variant, const Prediction& prediction, const Structure& structure,
                          const CostModel& model);

}  // namespace perdix
