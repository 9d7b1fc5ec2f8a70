#pragma once

#include <QByteArray>
#include <QString>
#include <optional>
#include <stop_token>
#include <vector>

#include "widgets/dependencies/dependency_report.h"
#include "widgets/why/reasoning.h"

namespace perdix::widgets {

struct ReportPicture {
    QString caption;
    QByteArray png;
    /// The width at which it is shown.
    int width = 0;
};

/// What the report says of one step.
struct StepReport {
    Reasoning reasoning;
    /// These two are empty unless the step holds and is applied.
    teaching::StepFigures figures;
    QString problem;
    /// The keys of a partitioning, what stands in the way of a refused step, or else the component that was cut.
    std::optional<DependencyReport> dependencies;
    std::vector<ReportPicture> pictures;
};

/// All but the pictures. Too slow for the GUI thread.
StepReport reportOnStep(const SnapshotPtr& snapshot, std::size_t stage, const std::stop_token& stop);
/// Of the trees, the dependencies and the trace. It uses the theme and the fonts, so it needs the GUI thread.
std::vector<ReportPicture> picturesOf(const StepReport& step);

}  // namespace perdix::widgets
