// Measures a program's `.workload` on real processes, or in virtual time. These calls block, and may be made from any
// thread.
#pragma once

#include <cstdint>
#include <functional>
#include <stop_token>
#include <string>
#include <vector>

#include "core/deploy/run_result.h"
#include "core/language/checked_program.h"
#include "core/measure/measurement.h"
#include "core/measure/settings.h"

namespace perdix {

/// Which program of a comparison is running. A benchmark has only the original. Further programs are numbered on.
enum class Contender : std::uint8_t { Original, Rewritten };

struct BenchmarkProgress {
    Contender contender = Contender::Original;
    /// "Measuring 4,096 clients on 26 nodes".
    std::string activity;
    /// From 0 to 1, never falling. An estimate, since a sweep's length is not known ahead.
    double fraction = 0;
};

/// All are optional, and are called on the thread that runs the benchmark.
struct BenchmarkObserver {
    std::function<void(const BenchmarkProgress&)> onProgress;
    /// The contender has one more point, or one of its points has one more repeat.
    std::function<void(Contender, const Measurement&)> onPoint;
    /// A few times a second while a load runs. The one point has only its clients, timeline and faults so far.
    std::function<void(Contender, const Measurement&)> onTimeline;
};

RunResult<Measurement> benchmark(const ProgramPtr& program, const BenchmarkSettings& settings,
                                 const BenchmarkObserver& observer = {}, const std::stop_token& stop = {});

/// Measures both at one CPU share: side by side in a sweep, if the host has room, and otherwise in turn.
RunResult<MeasuredPair> compare(const ProgramPtr& original, const ProgramPtr& rewritten,
                                const BenchmarkSettings& settings, const BenchmarkObserver& observer = {},
                                const std::stop_token& stop = {});

inline constexpr std::size_t mostContenders = 32;

/// The same for any number of programs, of which the first counts as the original. One alone is a benchmark.
RunResult<std::vector<Measurement>> compareAll(const std::vector<ProgramPtr>& programs,
                                               const BenchmarkSettings& settings,
                                               const BenchmarkObserver& observer = {},
                                               const std::stop_token& stop = {});

}  // namespace perdix
