#pragma once

#include <QList>

#include "widgets/common/dialogs.h"
#include "widgets/common/latest_job.h"
#include "widgets/document/snapshot.h"
#include "widgets/exchange/graph_drawer.h"

class QAction;
class QMenu;

namespace perdix::widgets {

class Document;
class GraphPane;
class Playback;

/// The Export menu's work on the current variant, its graph and its trace.
class ExportCommands : public QObject {
    Q_OBJECT

public:
    struct Sources {
        Document& document;
        const Playback& playback;
        const GraphPane& graph;
    };

    /// Dialogs belong to `window`.
    ExportCommands(Sources sources, const QString& programFolder, QWidget* window);

    void addTo(QMenu* menu);

signals:
    /// A line on what has just been done.
    void done(const QString& report);

private:
    using Write = std::function<void(const QString& path, const SnapshotPtr&)>;

    /// The ending is the suggested name's.
    void askWhere(const QString& filter, const QString& ending, const Write& write);
    void exportText(exchange::TextExport format, const QString& filter, const QString& ending);
    void exportProject();
    void exportPicture(exchange::PictureFormat format);
    void exportTracePicture(exchange::PictureFormat format);
    void exportTrace();
    void write(const QString& path, const Outcome<std::string>& content, std::size_t skippedSteps);
    /// Reports the export, and returns whether it has succeeded.
    bool conclude(const QString& path, const Diagnostics& errors, std::size_t skippedSteps);

    Sources sources_;
    QWidget* window_;
    GraphDrawer drawer_;
    LatestJob printing_;
    LatestJob writingProject_;
};

}  // namespace perdix::widgets
