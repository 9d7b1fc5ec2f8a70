// One test of refinement: a program, some steps, and what the checker makes of the result.
#pragma once

#include "core/rewrite/apply.h"
#include "core/simulate/trace.h"
#include "core/verify/verify.h"
#include "tests/random/sketch.h"

namespace perdix::test {

struct Trial {
    Sketch sketch;
    Recipe steps;
    Pacing pacing = Pacing::Settling;
    Force force = Force::No;
    /// With none, the result is only loaded.
    std::size_t maxStates = 20'000;
    /// After so many steps the program is printed and loaded again, and the others are applied to that.
    std::optional<std::size_t> reloadAfter{};
    /// Of both programs. Restarts are left out if a step forbids them.
    FaultBounds faults{};
};

enum class Finding : std::uint8_t {
    Kept,
    Undecided,
    /// The program does not load or has a flaw of its own, or a step does not hold.
    Inapplicable,
    /// A step that holds cannot be applied, or its result does not load, or does not settle.
    Broken,
    Differs,
};

struct TrialResult {
    Finding finding = Finding::Kept;
    std::string details;
    std::optional<Flaw> flaw{};
    bool triedRestarts = false;

    bool failed() const { return finding == Finding::Broken || finding == Finding::Differs; }
};

/// The expanded program, printed and loaded again.
Outcome<ProgramPtr> reloaded(const Variant& variant);

/// A property of which a step warns is left out. What is verified is the printed result, loaded again.
TrialResult run(const Trial& trial);
/// A trial with the same finding, from which no one thing can be taken away.
Trial shrink(Trial trial);
/// A file that shows the failure: the steps and the result as comments, and the program.
std::string report(const Trial& trial);

}  // namespace perdix::test
