#pragma once

#include <QByteArray>
#include <QString>
#include <stop_token>
#include <vector>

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
    /// Of its proof trees, its dependencies and a trace. A step that is refused has no trees, and a trace only if it
    /// was forced.
    std::vector<ReportPicture> pictures;
    /// Why some are missing.
    QString problem;
};

/// Too slow for the GUI thread.
StepReport reportOnStep(const SnapshotPtr& snapshot, std::size_t stage, const std::stop_token& stop);

}  // namespace perdix::widgets
