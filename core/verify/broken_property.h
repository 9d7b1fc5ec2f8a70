// Counterexamples to properties.
#pragma once

#include "core/simulate/run_properties.h"
#include "core/verify/verify.h"

namespace perdix::verification {

/// "the `.never now` on line 3 ("One holder")".
std::string mentionOf(const SafetyProperty& property);

/// Gives a counterexample, whose trace it must have, the words and the place of the violation.
void describeViolation(const simulate::PropertyResult& violation, Counterexample& found);

/// Judges the run as the simulator does, and leaves out each fault that the flaw does not need. Unset if the simulator
/// sees no flaw. For `.never finally`, the counterexample goes on until the run is calm.
std::optional<Counterexample> confirmViolation(const SafetyProperty& property, const Trace& run, Side side);

}  // namespace perdix::verification
