#pragma once

#include <QObject>

#include "core/teaching/lesson/progress.h"
#include "widgets/teaching/task_watch.h"
#include "widgets/teaching/work_checker.h"

namespace perdix::widgets {

class DocumentFiles;

/// Leads the student through the lesson that the document belongs to. The place in it is part of the document's state,
/// so a workspace keeps it, and a lesson comes and goes with its document.
class LessonPlayer : public QObject {
    Q_OBJECT

public:
    /// `perdix` is the path of that program.
    LessonPlayer(Document& document, DocumentFiles& files, const Selection& selection, const Playback& playback,
                 const QString& perdix);

    /// All else may be asked only while this is so.
    bool playing() const { return lesson_ && !progress_.isPutAside; }
    /// This one is false while no lesson is playing.
    bool hides(teaching::Aid aid) const { return playing() && lesson_->hidden.contains(aid); }
    const teaching::Lesson& lesson() const { return *lesson_; }
    const QString& path() const { return path_; }
    bool isAssignment() const { return lesson_->kind == teaching::Lesson::Kind::Assignment; }
    std::size_t taskNumber() const { return task_; }
    const teaching::LessonTask& task() const { return lesson_->tasks[task_]; }
    const teaching::TaskProgress& progress() const { return progress_.tasks[task_]; }
    bool isLastTask() const { return task_ + 1 == lesson_->tasks.size(); }
    bool isTaskDone() const { return teaching::isDone(task(), progress()); }
    /// Those of this task, or else of the last one before it that names any.
    std::optional<Names> panes() const;

    TaskWatch& watch() { return watch_; }
    const TaskWatch& watch() const { return watch_; }
    const WorkChecker& checker() const { return checker_; }

    void choose(std::size_t choice);
    void showHint();
    /// Starts the task's checks, or stops them.
    void toggleCheck();
    /// These two are edits, which can be undone.
    void takeWayBack();
    void startOver();
    bool canStartOver() const;

    void goBack() { enter(task_ - 1); }
    /// After the last task, it finishes the lesson.
    void goOn();
    /// A guided lesson then gives the student the task's solution, so that the next task can be done.
    void skip();
    void putAside();
    /// Takes up a lesson that was put aside. Returns false if the document has none.
    bool takeUp();
    /// An assignment then counts as finished, and stays open.
    void noteHandedIn();

signals:
    /// One has started or ended.
    void lessonChanged();
    void taskEntered(bool hasOtherPanes);
    /// Follows every change.
    void changed();
    /// The document belongs to a lesson that can no longer be read.
    void lost(const QString& path, const perdix::Diagnostics& reasons);

private:
    void followDocument();
    void enter(std::size_t task);
    void followWork();
    teaching::Checkpoint presentWork() const;
    teaching::Checkpoint solutionOf(std::size_t task) const;
    void store();

    Document& document_;
    DocumentFiles& files_;
    TaskWatch watch_;
    WorkChecker checker_;
    std::shared_ptr<const teaching::Lesson> lesson_;
    QString path_;
    SourcePtr start_;
    std::shared_future<Outcome<ProgramPtr>> loadedStart_;
    teaching::LessonProgress progress_;
    std::size_t task_ = 0;
    bool isFinished_ = false;
};

}  // namespace perdix::widgets
