#pragma once

#include <QObject>
#include <QTimer>

#include "core/deploy/launch_settings.h"
#include "core/language/included_files.h"
#include "widgets/common/latest_job.h"

namespace perdix::widgets {

class Document;

/// Profiles each version of the source in virtual time, unasked, so that its rewrites show what they would gain.
class GainPredictor : public QObject {
    Q_OBJECT

public:
    GainPredictor(Document& document, QObject* parent);

    void setEnabled(bool enabled);
    void setLaunch(const LaunchSettings& launch);

private:
    void reconsider();
    void profile();

    Document& document_;
    LaunchSettings launch_;
    bool enabled_ = false;
    /// The source that is being profiled, or was last, with what it includes. One that has failed is not tried again.
    std::optional<std::pair<std::string, language::IncludedFiles>> tried_;
    QTimer pause_;
    LatestJob job_;
};

}  // namespace perdix::widgets
