// Figures as text. The released ones are declared in measurement.h.
#pragma once

#include <string>

namespace perdix {
struct Measurement;
struct WorkloadFigures;
}  // namespace perdix

namespace perdix::measure {

/// Their CPU share, and whether they were compiled or simulated, as whole sentences.
std::string describeNodes(const Measurement& measurement);
/// "98%", for 0.98.
std::string formatPercent(double fraction);
/// "get: 12.3k/s, median 0.042 ms, 99th 1.20 ms, 17 refused".
std::string describeFigures(const WorkloadFigures& line);

}  // namespace perdix::measure
