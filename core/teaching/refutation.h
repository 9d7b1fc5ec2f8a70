// Looks for a run that shows what a refused step would break.
#pragma once

#include <chrono>
#include <optional>
#include <stop_token>

#include "core/rewrite/variant.h"
#include "core/verify/verify.h"

namespace perdix::teaching {

struct Refutation {
    /// False if the step cannot be forced, there is no scenario, or the variant has a flaw of its own.
    bool wasSought = false;
    std::optional<Counterexample> counterexample;
};

/// Forces the step, and checks the result against the variant for so long. It gives only a flaw that the step brings.
Refutation refute(const Variant& before, const Step& step, std::chrono::duration<double> patience,
                  const std::stop_token& stop = {});

}  // namespace perdix::teaching
