#pragma once

#include <deque>

#include "core/language/files.h"
#include "widgets/common/latest_job.h"
#include "widgets/graph/diagram.h"
#include "widgets/layout/layout_process.h"
#include "widgets/report/report_html.h"

namespace perdix::widgets {

struct RunRecord;

/// Draws a report's pictures one after the other, and then writes its file.
class ReportWriter : public QObject {
    Q_OBJECT

public:
    ReportWriter(const QString& layoutProgram, QObject* parent);

    /// The verdict and the run must be of the snapshot's current variant; the run may be null. It drops any report that
    /// is under way, and replaces none of the inputs.
    void start(const QString& path, language::Paths inputs, const SnapshotPtr& snapshot,
               const std::optional<workspace::StoredVerdict>& verdict, const RunRecord* run);

signals:
    void finished(const QString& path, const perdix::Diagnostics& errors);

private:
    struct Graph {
        QString caption;
        Diagram diagram;
    };

    void addGraphs(const QString& name, const Variant& variant);
    void goOn();
    void draw(const Layout& layout);

    QString path_;
    language::Paths inputs_;
    ReportContent content_;
    /// The first is being laid out.
    std::deque<Graph> waiting_;
    LayoutProcess layout_;
    LatestJob writing_;
};

}  // namespace perdix::widgets
