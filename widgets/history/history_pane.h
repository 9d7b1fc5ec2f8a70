#pragma once

#include <QWidget>

#include "core/workspace/records.h"

class QComboBox;
class QLabel;

namespace perdix::widgets {

class ListModel;
class ListView;
class WorkspaceLink;

/// What the workspace has of the document: versions of the source, runs, verdicts and schedules.
class HistoryPane : public QWidget {
    Q_OBJECT

public:
    explicit HistoryPane(WorkspaceLink& workspace);

signals:
    /// The user asked for this record, and its pane should come forward.
    void recordChosen(const perdix::workspace::RecordId& id);

private:
    const workspace::Record* currentRecord() const;
    void refresh();
    void refreshAction();

    WorkspaceLink& workspace_;
    std::vector<workspace::Record> shown_;
    ListModel* model_;
    ListView* list_;
    QComboBox* kind_;
    QLabel* place_;
    QAction* open_;
};

}  // namespace perdix::widgets
