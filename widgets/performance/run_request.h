// What the user has asked to have measured, and the measuring of it.
#pragma once

#include <cstdint>
#include <stop_token>

#include "core/workspace/results.h"
#include "widgets/document/measured_load.h"
#include "widgets/document/snapshot.h"

namespace perdix::widgets {

enum class RunScope : std::uint8_t {
    /// The current variant, and the baseline if that is another.
    Current,
    /// Also each variant that has a name or ends a branch.
    AllVariants,
};

struct RunRequest {
    SnapshotPtr snapshot;
    RunScope scope = RunScope::Current;
    BenchmarkSettings settings;

    /// "Original and Rewritten".
    QString title() const;
};

struct LoadUnderWay {
    QString entrant;
    /// One point, with its timeline so far.
    Measurement measurement;
};

struct RunListener {
    /// The run has its entrants, or one more point.
    std::function<void(const workspace::Run&)> onMeasured;
    std::function<void(const BenchmarkProgress&)> onProgress;
    std::function<void(const LoadUnderWay&)> onTimeline;
    /// Asked before each call of `onTimeline`.
    std::function<bool()> wantsTimeline;
};

/// Blocks until the run has ended, and calls the listener on this thread.
workspace::Run measure(const RunRequest& request, const RunListener& listener, const std::stop_token& stop);
/// Every point of each entrant in turn. Too slow for the GUI thread.
std::vector<MeasuredLoad> loadsOf(const workspace::Run& run);

}  // namespace perdix::widgets
