// One test of refinement: a program, some steps, and what the checker makes of the result.
#pragma once

#include "core/rewrite/apply.h"
#include "core/simulate/trace.h"
#include "tests/random/sketch.h"

namespace perdix::test {

struct Trial {
    Sketch sketch;
    Recipe steps;
    Pacing pacing = Pacing::Settling;
    Force force = Force::No;
    std::size_t maxStates = 20'000;
};

enum class Finding : std::uint8_t {
    Kept,
    Undecided,
    /// The program does not load, or a step does not hold.
    Inapplicable,
    /// A step that holds cannot be applied, or its result does not load, or does not settle.
    Broken,
    Differs,
};

struct TrialResult {
    Finding finding = Finding::Kept;
    std::string details;

    bool failed() const { return finding == Finding::Broken || finding == Finding::Differs; }
};

/// What is verified is the printed result, loaded again.
TrialResult run(const Trial& trial);
/// A trial with the same finding, from which no one thing can be taken away.
Trial shrink(Trial trial);
/// A file that shows the failure: the steps and the result as comments, and the program.
std::string report(const Trial& trial);

}  // namespace perdix::test
