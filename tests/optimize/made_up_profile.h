// Profiles that follow from a program's shape, so that tests of predictions do not depend on time.
#pragma once

#include <map>
#include <string>

#include "core/optimize/cost_model.h"

namespace perdix::test {

/// For each fact, by the rule's head. Other rules take 50.
using Nanoseconds = std::map<std::string, double>;

/// Each rule that reads something and carries nothing derives a fact for each command, or one for each node that it
/// broadcasts to.
LoadPoint madeUpPoint(const ProgramPtr& program, const Nanoseconds& costs = {});
/// They are not those of a simulated run, so a search does not check its plans.
BenchmarkSettings madeUpCosts();
optimize::CostModel madeUpModel(const ProgramPtr& program, const Nanoseconds& costs = {});

}  // namespace perdix::test
