#include "widgets/teaching/lesson_bar.h"

#include <QAction>
#include <QLabel>
#include <QPushButton>
#include <QToolButton>

#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/document/playback.h"
#include "widgets/document/selection.h"
#include "widgets/theme/icons.h"

namespace perdix::widgets {
namespace {

constexpr int headingWidthInCharacters = 34;
constexpr int gap = 6;

}  // namespace

LessonBar::LessonBar(const Document& document, const Selection& selection, const Playback& playback)
    : document_(document),
      selection_(selection),
      playback_(playback),
      position_(makeLabel(TextRole::Quiet)),
      title_(makeLabel(TextRole::Heading)),
      text_(makeLabel(TextRole::Body)),
      doneMark_(sideBySide({new IconLabel(iconOf(Icon::Holds, &Colors::good)), new QLabel(tr("Done"))}, 2)),
      back_(new QPushButton(tr("Back"))),
      skip_(new QPushButton(tr("Skip"))),
      next_(new QPushButton) {
    setAccessibleName(tr("Lesson"));
    setProperty("role", "info");
    text_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    auto* heading = new QWidget;
    stack(heading, {position_, title_, nullptr});
    keepCharactersWide(heading, headingWidthInCharacters);
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(10, gap, gap, gap);
    row->setSpacing(2 * gap);
    row->addWidget(heading);
    text_->setAlignment(Qt::AlignTop);
    row->addWidget(text_, 1);
    row->addWidget(makeControls(), 0, Qt::AlignTop);
    hide();

    connect(&document, &Document::wasReset, this, &LessonBar::end);
    connect(&document, &Document::evaluated, this, &LessonBar::check);
    connect(&selection, &Selection::changed, this, &LessonBar::check);
    connect(&playback, &Playback::changed, this, &LessonBar::check);
}

QWidget* LessonBar::makeControls() {
    next_->setProperty("role", "primary");
    // The text must not be wrapped anew when the mark appears.
    QSizePolicy keepsRoom = doneMark_->sizePolicy();
    keepsRoom.setRetainSizeWhenHidden(true);
    doneMark_->setSizePolicy(keepsRoom);
    connect(back_, &QPushButton::clicked, this, [this] { goToTask(task_ - 1); });
    for (const QPushButton* forward : {skip_, next_})
        connect(forward, &QPushButton::clicked, this, [this] { goToTask(task_ + 1); });
    QAction* leave = addAction(iconOf(Icon::Fails), tr("Leave the lesson"), this, &LessonBar::end);
    return sideBySide({doneMark_, back_, skip_, next_, makeToolButton(leave)}, gap);
}

void LessonBar::start(const teaching::Lesson& lesson) {
    end();
    lesson_ = lesson;
    goToTask(0);
    show();
}

void LessonBar::end() {
    lesson_.reset();
    done_.clear();
    verdict_.reset();
    measured_.clear();
    hide();
}

void LessonBar::goToTask(std::size_t task) {
    if (task >= lesson_->tasks.size()) return end();
    task_ = task;
    refresh();
    check();
}

void LessonBar::noteVerdict(const workspace::StoredVerdict& verdict) {
    verdict_ = verdict;
    check();
}

void LessonBar::noteRun(const workspace::Run& run) {
    if (run.status == RunStatus::Finished) measured_ = run.entrants;
    check();
}

void LessonBar::check() {
    if (!lesson_ || done_.contains(task_) || !document_.current()) return;
    const DocumentSnapshot& snapshot = *document_.snapshot();
    teaching::StudentWork work{snapshot.current, selection_.rules()};
    if (playback_.recording() && document_.matches(*playback_.recording()->snapshot)) work.trace = playback_.trace();
    if (verdict_ && verdict_->source == snapshot.source->text &&
        verdict_->recipe == printRecipe(snapshot.current.steps()))
        work.verdict = verdict_->verdict;
    work.measured = std::ranges::count(measured_, snapshot.printed.toStdString(), &workspace::Entrant::program) > 0;
    const auto holds = [&](const teaching::LessonGoal& goal) { return teaching::isMet(goal, work); };
    if (!std::ranges::all_of(lesson_->tasks[task_].goals, holds)) return;
    done_.insert(task_);
    refresh();
}

void LessonBar::refresh() {
    const teaching::LessonTask& task = lesson_->tasks[task_];
    const bool mayGoOn = task.goals.empty() || done_.contains(task_);
    setMarkup(position_,
              tr("%1, %2 of %3")
                  .arg(toQString(lesson_->title), QString::number(task_ + 1), QString::number(lesson_->tasks.size())));
    setMarkup(title_, toQString(task.title));
    text_->setText(markup(toQString(task.text)));
    doneMark_->setVisible(mayGoOn && !task.goals.empty());
    back_->setEnabled(task_ > 0);
    skip_->setEnabled(!mayGoOn);
    next_->setEnabled(mayGoOn);
    next_->setText(task_ + 1 < lesson_->tasks.size() ? tr("Next") : tr("Finish"));
}

}  // namespace perdix::widgets
