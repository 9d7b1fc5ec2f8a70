#pragma once

#include <QWidget>

#include "widgets/document/document_files.h"

namespace perdix::widgets {

class ListModel;
class WorkspaceLink;

/// "Task 3", "Done" or "Handed in". Empty for a lesson that was never started.
QString progressNoteOf(const QString& lessonPath, const std::vector<workspace::StartedLesson>& started);

/// Stands in for the graph while the source is empty, and offers lessons, assignments, templates and samples.
class StartPage : public QWidget {
    Q_OBJECT

public:
    explicit StartPage(WorkspaceLink& workspace);

signals:
    void chosen(const QString& path);

protected:
    void showEvent(QShowEvent* event) override;

private:
    QWidget* makeList(const QString& title, ListModel* model, const std::vector<BuiltInSample>& entries);
    void showProgress();

    WorkspaceLink& workspace_;
    ListModel* lessons_;
    ListModel* assignments_;
};

}  // namespace perdix::widgets
