#pragma once

#include <QObject>

#include "core/workspace/results.h"

class QMenu;

namespace perdix::widgets {

class Document;
class DocumentFiles;
class FileCommands;
class GradingDialog;
class LessonPlayer;
class WorkspaceLink;

/// The Learn menu's work: opening lessons where the student left them, handing in, and grading.
class LearnCommands : public QObject {
    Q_OBJECT

public:
    struct Parts {
        Document& document;
        DocumentFiles& files;
        WorkspaceLink& workspace;
        FileCommands& commands;
        LessonPlayer& player;
    };

    /// `perdix` is the path of that program. Dialogs belong to `window`.
    LearnCommands(Parts parts, QString perdix, QWidget* window);

    void addTo(QMenu* menu);
    /// A `.lesson` file is played, and a `.solution` file is offered for grading.
    void open(const QString& path);
    void handIn();

signals:
    /// Its program is the document.
    void replayChosen(const perdix::workspace::StoredSchedule& run);
    void done(const QString& report);

private:
    void openLesson(const QString& path);
    GradingDialog* showGrading();
    void openAnswer(const QString& path);

    Parts parts_;
    QString perdix_;
    QWidget* window_;
    GradingDialog* grading_ = nullptr;
};

}  // namespace perdix::widgets
