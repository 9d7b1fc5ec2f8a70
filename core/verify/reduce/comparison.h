#pragma once

#include "core/verify/checks.h"
#include "core/verify/reduce/reduced_space.h"

namespace perdix::verification {

/// What `checkRefinement` checks, on two spaces for histories. Throws Irreducible where a run may go on for ever, and
/// where a difference may be due to the bound on firings.
std::optional<Counterexample> compareReduced(ReducedSpace& original, ReducedSpace& other, Comparing what);

}  // namespace perdix::verification
