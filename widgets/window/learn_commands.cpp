#include "widgets/window/learn_commands.h"

#include <QFileInfo>
#include <QMenu>

#include "core/teaching/grading/answer.h"
#include "widgets/common/dialogs.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/document/workspace_link.h"
#include "widgets/teaching/grading_dialog.h"
#include "widgets/teaching/lesson_files.h"
#include "widgets/teaching/lesson_player.h"
#include "widgets/teaching/start_page.h"
#include "widgets/window/file_commands.h"

namespace perdix::widgets {

LearnCommands::LearnCommands(Parts parts, QString perdix, QWidget* window)
    : QObject(window), parts_(parts), perdix_(std::move(perdix)), window_(window) {
    connect(&parts.player, &LessonPlayer::lost, this, [this](const QString& path, const Diagnostics& reasons) {
        tell(window_, tr("Your work is open, but its lesson %1 could not be read.").arg(QFileInfo(path).fileName()),
             reasons);
    });
}

void LearnCommands::addTo(QMenu* menu) {
    for (const auto& [heading, lessons] :
         {std::pair{tr("Lessons"), &builtInLessons()}, {tr("Assignments"), &builtInAssignments()}}) {
        menu->addSection(heading);
        for (const BuiltInSample& lesson : *lessons) {
            QAction* entry = menu->addAction(lesson.title, this, [this, lesson] { openLesson(lesson.path); });
            entry->setData(lesson.path);
        }
    }
    connect(menu, &QMenu::aboutToShow, this, [this, menu] {
        const std::vector<workspace::StartedLesson> started = parts_.workspace.startedLessons();
        for (QAction* entry : menu->actions()) {
            if (entry->data().isValid())
                entry->setText(entry->text().section('\t', 0, 0) + '\t' +
                               progressNoteOf(entry->data().toString(), started));
        }
    });
    menu->addSeparator();
    menu->addAction(tr("&Open a lesson or an assignment…"), this, [this] {
        askToOpen(
            window_,
            {tr("Open lesson"), tr("Lessons (*.lesson);;All files (*)"), QFileInfo(parts_.document.path()).path()},
            [this](const QString& path) { open(path); });
    });
    menu->addAction(tr("&Grade answers…"), this, [this] { showGrading(); });
}

void LearnCommands::open(const QString& path) {
    if (language::hasSuffix(toPath(path), ".solution")) return showGrading()->setAssignment(path);
    openLesson(isResource(path) ? path : QFileInfo(path).absoluteFilePath());
}

void LearnCommands::openLesson(const QString& path) {
    const QString heading = tr("%1 could not be opened.").arg(QFileInfo(path).fileName());
    const Outcome<teaching::Lesson> lesson = readLesson(path);
    if (!succeeded(window_, heading, lesson.diagnostics)) return;
    if (lesson.value->kind == teaching::Lesson::Kind::Solution) return showGrading()->setAssignment(path);
    const Outcome<StartingProgram> start = startingProgramOf(*lesson.value, path);
    if (!start.value) return tell(window_, heading, start.diagnostics);

    // A finished lesson is taken afresh, but an answer is never left behind.
    const auto goesOn =
        [key = path.toStdString(), isAssignment = lesson.value->kind == teaching::Lesson::Kind::Assignment](
            const workspace::LessonPlace& place) { return place.lesson == key && (isAssignment || !place.isFinished); };
    const std::optional<workspace::LessonPlace>& present = parts_.files.lessonPlace();
    if (present && goesOn(*present) && parts_.player.takeUp()) return;
    parts_.commands.whenSafeToLeave([this, path, heading, goesOn, start = *start.value] {
        for (const workspace::StartedLesson& started : parts_.workspace.startedLessons()) {
            if (!goesOn(started.place)) continue;
            if (succeeded(window_, heading, parts_.workspace.resume(started.document)) && !parts_.player.playing())
                parts_.player.takeUp();
            return;
        }
        parts_.files.startLesson(start.path, start.text, path);
    });
}

void LearnCommands::handIn() {
    const Document& document = parts_.document;
    askToSave(window_, {tr("Hand in"), tr("Dedalus programs (*.ded)"), document.pathWith("_answer.ded")},
              [this, &document](const QString& path) {
                  const Diagnostics errors =
                      language::writeFile(toPath(path), answerOf(document), document.inputFiles());
                  if (!succeeded(window_, tr("Your answer could not be saved."), errors)) return;
                  parts_.player.noteHandedIn();
                  inform(window_, tr("Your answer is saved."),
                         tr("It is in `%1`. Give that file to your teacher.").arg(path));
              });
}

GradingDialog* LearnCommands::showGrading() {
    if (grading_ == nullptr) {
        grading_ = new GradingDialog(perdix_, window_);
        connect(grading_, &GradingDialog::answerChosen, this, &LearnCommands::openAnswer);
        connect(grading_, &GradingDialog::replayChosen, this,
                [this](const QString& name, const workspace::StoredSchedule& run) {
                    parts_.commands.whenSafeToLeave([this, name, run] {
                        parts_.files.startCopy(name, toQString(run.source));
                        emit replayChosen(run);
                        grading_->hide();
                        emit done(tr("Learn › Grade answers brings the grades back"));
                    });
                });
    }
    grading_->show();
    grading_->raise();
    return grading_;
}

void LearnCommands::openAnswer(const QString& path) {
    const Outcome<SourcePtr> source = readFileOrResource(path);
    if (!source.value) return tell(grading_, tr("The answer could not be opened."), source.diagnostics);
    parts_.commands.whenSafeToLeave([this, path, source = *source.value] {
        parts_.files.startCopy(path, toQString(source->text));
        if (const std::optional<Recipe> steps = teaching::stepsInAnswer(source).value)
            parts_.document.followRecipe(*steps);
        grading_->hide();
        emit done(tr("Learn › Grade answers brings the grades back"));
    });
}

}  // namespace perdix::widgets
