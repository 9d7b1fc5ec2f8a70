// Benchmarks as a terminal shows them.
#pragma once

#include <map>
#include <string>
#include <string_view>

#include "core/measure/benchmark.h"

namespace perdix::cli {

/// Writes each step to standard error: on a terminal in one line, which is wiped when this object goes.
class ProgressLine {
public:
    ProgressLine();
    ProgressLine(const ProgressLine&) = delete;
    ProgressLine& operator=(const ProgressLine&) = delete;
    ~ProgressLine();

    /// Valid while this object is.
    BenchmarkObserver observer();

private:
    void show(const BenchmarkProgress& progress) const;

    bool onTerminal_;
    std::map<Contender, double> peaks_;
};

/// A heading, a row for each point by rising load, what followed any faults, and the peak. Empty without points.
std::string tabulate(std::string_view heading, const Measurement& measurement);
/// A bar for each step of time of the peak's load, or of the last without a peak.
std::string drawTimeline(const Measurement& measurement);
/// The CPU share, and a line for each caveat.
std::string footnotes(double cpuShare, const std::vector<std::string>& caveats);

}  // namespace perdix::cli
