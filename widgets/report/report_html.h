// The report as one HTML page that needs no other file. All of a user's text stays text.
#pragma once

#include <QString>
#include <optional>

#include "core/workspace/results.h"
#include "widgets/document/snapshot.h"
#include "widgets/performance/run_summary.h"
#include "widgets/report/step_report.h"

namespace perdix::widgets {

/// All of it is true of the snapshot's current variant.
struct ReportContent {
    SnapshotPtr snapshot;
    std::optional<workspace::StoredVerdict> verdict;
    std::optional<RunSummary> run;
    std::optional<ReportPicture> plot;
    std::vector<ReportPicture> graphs;
    /// One for each of the snapshot's stages.
    std::vector<StepReport> steps;
};

/// Too slow for the GUI thread.
QString htmlOf(const ReportContent& content);

}  // namespace perdix::widgets
