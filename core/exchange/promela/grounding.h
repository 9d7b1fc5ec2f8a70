#pragma once

#include "core/exchange/promela/bounds.h"
#include "core/exchange/promela/budget.h"
#include "core/exchange/promela/constants.h"
#include "core/exchange/promela/horizon.h"
#include "core/exchange/promela/model.h"

namespace perdix::exchange::promela {

/// Finds the facts and messages that the scenario may lead to, as far as the horizon admits them, and states the rules
/// and properties over them. Throws TooLarge, or a Failure for what no model can express.
Model groundProgram(Constants& constants, const Bounds& bounds, Horizon horizon, Budget budget);

}  // namespace perdix::exchange::promela
