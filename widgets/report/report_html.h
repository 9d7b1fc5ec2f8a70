// The report as one HTML page that needs no other file. All of a user's text stays text.
#pragma once

#include <QByteArray>
#include <QString>
#include <optional>

#include "core/workspace/results.h"
#include "widgets/document/snapshot.h"
#include "widgets/performance/run_summary.h"

namespace perdix::widgets {

struct ReportPicture {
    QString caption;
    QByteArray png;
    /// The width at which it is shown.
    int width = 0;
};

/// All of it is true of the snapshot's current variant.
struct ReportContent {
    SnapshotPtr snapshot;
    std::optional<workspace::StoredVerdict> verdict;
    std::optional<RunSummary> run;
    std::optional<ReportPicture> plot;
    std::vector<ReportPicture> graphs;
};

/// Judges each step again for its reasons, so it is too slow for the GUI thread.
QString htmlOf(const ReportContent& content);

}  // namespace perdix::widgets
