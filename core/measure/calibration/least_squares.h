#pragma once

#include <vector>

namespace perdix::measure {

/// `sum` was observed, and should be the sum of each factor times its unknown.
struct Equation {
    std::vector<double> factors;
    double sum = 0;
};

/// The unknowns, none below zero, with which the equations have the least squared *relative* error. Each sum must be
/// above zero. An unknown that no equation has is zero.
std::vector<double> fitNonNegative(const std::vector<Equation>& equations);

}  // namespace perdix::measure
