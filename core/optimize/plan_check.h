#pragma once

#include "core/optimize/search.h"

namespace perdix::optimize {

/// Plays each plan in virtual time, and puts what it does there in place of the model's prediction. A plan that fails
/// there, or is not reached before the stop, stays as it is.
void checkInVirtualTime(std::vector<Plan>& plans, const CostModel& model, const std::stop_token& stop);

}  // namespace perdix::optimize
