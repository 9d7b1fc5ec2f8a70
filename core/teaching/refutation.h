// Looks for a run that shows what a refused step would break.
#pragma once

#include <chrono>
#include <optional>
#include <stop_token>

#include "core/rewrite/variant.h"
#include "core/verify/verify.h"

namespace perdix::teaching {

/// Forces the step, and checks the result against the variant for so long. It gives only a flaw that the step brings:
/// nothing if the variant has one of its own, or if the step cannot be forced.
std::optional<Counterexample> refute(const Variant& before, const Step& step, std::chrono::duration<double> patience,
                                     const std::stop_token& stop = {});

}  // namespace perdix::teaching
