#pragma once

#include "core/verify/run_judge.h"

namespace perdix::verification {

/// The counterexample of a flawed run, once all moves and parcels have been left out that it can do without. If the
/// budget ends first, it is that of the run as it is. Unset for a false alarm.
std::optional<Counterexample> confirmShrunk(RunJudge& judge, const std::vector<Move>& path, Budget& budget);

}  // namespace perdix::verification
