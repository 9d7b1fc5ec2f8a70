#include "widgets/teaching/lesson_player.h"

#include "core/language/load.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/teaching/lesson_files.h"

namespace perdix::widgets {

LessonPlayer::LessonPlayer(Document& document, DocumentFiles& files, const Selection& selection,
                           const Playback& playback, const QString& perdix)
    : document_(document), files_(files), watch_(document, selection, playback), checker_(document, perdix) {
    connect(&files, &DocumentFiles::started, this, &LessonPlayer::followDocument);
    connect(&watch_, &TaskWatch::judged, this, &LessonPlayer::followWork);
    connect(&checker_, &WorkChecker::changed, this, &LessonPlayer::followWork);
}

void LessonPlayer::followDocument() {
    lesson_.reset();
    watch_.watch(std::nullopt);
    checker_.clear();
    if (const std::optional<workspace::LessonPlace>& place = files_.lessonPlace()) {
        path_ = toQString(place->lesson);
        const Outcome<teaching::Lesson> lesson = readLesson(path_);
        const Outcome<StartingProgram> start =
            lesson.value ? startingProgramOf(*lesson.value, path_) : Outcome<StartingProgram>{{}, lesson.diagnostics};
        if (start.value) {
            lesson_ = std::make_shared<const teaching::Lesson>(*lesson.value);
            start_ = makeSource(toPath(start.value->path), start.value->text.toStdString());
            loadedStart_ = std::async(std::launch::deferred, [source = start_] { return loadProgram(source); });
            progress_ = teaching::readProgress(*lesson_, place->details);
            task_ = std::min(static_cast<std::size_t>(place->task), lesson_->tasks.size() - 1);
            isFinished_ = place->isFinished;
        } else {
            emit lost(path_, start.diagnostics);
        }
    }
    if (playing() && takeUp()) return;
    emit lessonChanged();
    emit changed();
}

bool LessonPlayer::takeUp() {
    if (!lesson_) return false;
    progress_.isPutAside = false;
    emit lessonChanged();
    enter(task_);
    return true;
}

void LessonPlayer::putAside() {
    progress_.isPutAside = true;
    watch_.watch(std::nullopt);
    checker_.clear();
    store();
    emit lessonChanged();
}

void LessonPlayer::noteHandedIn() {
    if (!playing()) return;
    isFinished_ = true;
    store();
}

std::optional<Names> LessonPlayer::panes() const {
    for (std::size_t index = task_ + 1; index-- > 0;) {
        if (lesson_->tasks[index].panes) return lesson_->tasks[index].panes;
    }
    return std::nullopt;
}

void LessonPlayer::enter(std::size_t task) {
    const std::optional<Names> panesBefore = panes();
    const bool isSame = std::exchange(task_, task) == task;
    teaching::TaskProgress& progress = progress_.tasks[task];
    progress.wasVisited = true;
    if (!progress.atStart) progress.atStart = task == 0 ? teaching::Checkpoint{start_->text} : presentWork();
    watch_.watch(TaskWatch::Subject{lesson_, loadedStart_, task, *progress.atStart});
    checker_.clear();
    emit taskEntered(isSame || lesson_->tasks[task].panes || panes() != panesBefore);
    store();
}

void LessonPlayer::goOn() {
    if (isLastTask()) {
        isFinished_ = true;
        return putAside();
    }
    // Whatever was tried while there was nothing to do, the next task starts where this one did.
    std::optional<teaching::Checkpoint>& next = progress_.tasks[task_ + 1].atStart;
    if (!next && !task().asksForWork() && lesson_->isGuided()) next = progress().atStart;
    enter(task_ + 1);
}

void LessonPlayer::skip() {
    if (lesson_->isGuided() && task().asksForWork() && !progress().isWorkDone) {
        const teaching::Checkpoint solved = solutionOf(task_);
        document_.restore(toQString(solved.source), solved.steps, tr("skipping a task"));
        if (!isLastTask()) progress_.tasks[task_ + 1].atStart = solved;
    }
    goOn();
}

teaching::Checkpoint LessonPlayer::solutionOf(std::size_t task) const {
    return {teaching::sourceAfter(*lesson_, task + 1, start_->text).value.value(), lesson_->tasks[task].steps};
}

teaching::Checkpoint LessonPlayer::presentWork() const {
    return {document_.text().toStdString(), document_.steps()};
}

void LessonPlayer::followWork() {
    if (!playing()) return;
    teaching::TaskProgress& progress = progress_.tasks[task_];
    const bool isMet =
        task().asksForWork() && watch_.state().goalsAreMet && (task().checks.empty() || checker_.passes());
    // What is handed in is the work as it is, so an assignment is never done for good.
    progress.isWorkDone = isMet || (progress.isWorkDone && !isAssignment());
    // A goal may be met before the student has typed all that the task asks for.
    if (isMet && !isLastTask() && !progress_.tasks[task_ + 1].wasVisited)
        progress_.tasks[task_ + 1].atStart = presentWork();
    store();
}

void LessonPlayer::choose(std::size_t choice) {
    progress_.tasks[task_].choice = choice;
    store();
}

void LessonPlayer::showHint() {
    progress_.tasks[task_].hintsShown = std::min(progress().hintsShown + 1, task().hints.size());
    store();
}

void LessonPlayer::toggleCheck() {
    checker_.running() ? checker_.clear() : checker_.start(path_, task_);
}

void LessonPlayer::takeWayBack() {
    const std::optional<teaching::WrongTurn> turn = watch_.state().wrongTurn;
    if (!turn || !turn->wayBack) return;
    const teaching::Checkpoint& back = *turn->wayBack;
    const rewrite::ChosenSteps steps = document_.steps();
    const auto startsWith = [](const rewrite::ChosenSteps& all, const rewrite::ChosenSteps& first) {
        return std::ranges::mismatch(first, all).in1 == first.end();
    };
    // A step that was taken in error goes, so that the Steps pane is as the later tasks describe it.
    const bool isStray = steps.size() == back.steps.size() + 1 && startsWith(steps, back.steps) &&
                         !startsWith(progress().atStart->steps, steps);
    const rewrite::StepId last = document_.tree().current;
    if (isStray && back.source == presentWork().source && document_.tree().childrenOf(last).empty())
        return document_.removeBranch(last);
    document_.restore(toQString(back.source), back.steps, tr("going back"));
}

bool LessonPlayer::canStartOver() const {
    return progress().atStart && *progress().atStart != presentWork();
}

void LessonPlayer::startOver() {
    const teaching::Checkpoint start = progress().atStart.value();
    progress_.tasks[task_].isWorkDone = false;
    document_.restore(toQString(start.source), start.steps, tr("starting over"));
    enter(task_);
}

void LessonPlayer::store() {
    files_.setLessonPlace({path_.toStdString(), static_cast<int>(task_), isFinished_, teaching::toJson(progress_)});
    emit changed();
}

}  // namespace perdix::widgets
