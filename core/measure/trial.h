// One load on one program. All this throws what deploy/run_errors.h describes.
#pragma once

#include <span>

#include "core/deploy/shipped_program.h"
#include "core/measure/load/load_generator.h"

namespace perdix::measure {

/// A program, ready to be measured.
struct Subject {
    deploy::ShippedProgram shipped;
    /// Empty unless it is compiled.
    std::filesystem::path module{};
};

struct Trial {
    const Subject& subject;
    double cpuShare = 1;
    Load load;
    /// It is called only if the trial runs on the caller's thread, as the last of a group does.
    LoadGenerator::Watcher watcher{};
};

struct TrialResult {
    LoadPoint point;
    /// The first reply that matched no command.
    std::optional<Fact> stray;
};

/// Gives each trial new nodes and a thread of its own. The loads begin once all nodes are ready, so that a slow spell
/// of the host hits all alike. A simulated run must have its unit costs. Each warning is added once.
std::vector<TrialResult> runSideBySide(std::span<const Trial> trials, const BenchmarkSettings& settings,
                                       const std::stop_token& stop, Diagnostics& warnings);

}  // namespace perdix::measure
