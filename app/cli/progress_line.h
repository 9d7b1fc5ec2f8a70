#pragma once

#include <map>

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

}  // namespace perdix::cli
