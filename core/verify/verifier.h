// Runs the checks that a pair of programs calls for, shares the budget among them, and draws the verdict.
#pragma once

#include <chrono>

#include "core/verify/pairing.h"

namespace perdix::verification {

/// The time counts from `start`. Throws RuleFailure if a static rule fails.
Verification runChecks(const Pairing& pairing, const VerifyOptions& options,
                       std::chrono::steady_clock::time_point start);

}  // namespace perdix::verification
