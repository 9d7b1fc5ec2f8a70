// Judges `.never now` and `.never finally` on a simulated run.
#pragma once

#include "core/simulate/run_properties.h"

namespace perdix::simulate {

/// Fills in the verdicts on those two kinds, and leaves the others as they are.
void judgeStates(const PropertyCheck& check, const Trace& trace, std::vector<RunVerdict>& verdicts);

}  // namespace perdix::simulate
