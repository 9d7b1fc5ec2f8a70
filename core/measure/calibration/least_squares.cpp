#include "core/measure/calibration/least_squares.h"

#include <algorithm>

namespace perdix::measure {

// Coordinate descent: each unknown in turn takes the value that is best with the others as they are.
std::vector<double> fitNonNegative(const std::vector<Equation>& equations) {
    constexpr int sweeps = 10'000;
    std::vector<double> unknowns(equations.empty() ? 0 : equations.front().factors.size());
    // The part of each sum that the unknowns do not explain.
    std::vector<double> residuals(equations.size(), 1);
    for (int sweep = 0; sweep < sweeps; ++sweep) {
        for (std::size_t unknown = 0; unknown < unknowns.size(); ++unknown) {
            const auto factorIn = [&](std::size_t row) { return equations[row].factors[unknown] / equations[row].sum; };
            double pull = 0;
            double weight = 0;
            for (std::size_t row = 0; row < equations.size(); ++row) {
                pull += factorIn(row) * residuals[row];
                weight += factorIn(row) * factorIn(row);
            }
            const double step = weight > 0 ? std::max(pull / weight, -unknowns[unknown]) : 0;
            unknowns[unknown] += step;
            for (std::size_t row = 0; row < equations.size(); ++row) residuals[row] -= step * factorIn(row);
        }
    }
    return unknowns;
}

}  // namespace perdix::measure
