#include "widgets/teaching/lesson_bar.h"

#include <QAction>
#include <QApplication>
#include <QLabel>
#include <QPushButton>
#include <QResizeEvent>
#include <QScrollArea>
#include <QToolButton>

#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/help/help_window.h"
#include "widgets/teaching/control_pointer.h"
#include "widgets/teaching/lesson_files.h"
#include "widgets/teaching/lesson_player.h"
#include "widgets/teaching/task_panel.h"

namespace perdix::widgets {
namespace {

constexpr int barGap = 6;
constexpr int leastLines = 7;
/// Of the window's height. A longer text scrolls.
constexpr double largestShare = 0.26;

QString headingOf(const LessonPlayer& player) {
    const auto builtIn = std::ranges::find(builtInLessons(), player.path(), &BuiltInSample::path);
    QString place = builtIn == builtInLessons().end() ? toQString(player.lesson().title)
                                                      : LessonBar::tr("Lesson %1").arg(builtIn->title);
    if (const std::size_t tasks = player.lesson().tasks.size(); tasks > 1)
        place += LessonBar::tr(", task %1 of %2").arg(player.taskNumber() + 1).arg(tasks);
    return QString("<b>%1</b> &nbsp; <span style='color: %2'>%3</span>")
        .arg(markup(toQString(player.task().title)), colors().quiet.name(), markup(place));
}

}  // namespace

LessonBar::LessonBar(LessonPlayer& player, const Document& document, Selection& selection)
    : player_(player),
      pointer_(new ControlPointer(document, selection, this)),
      title_(makeLabel(TextRole::Body)),
      text_(makeLabel(TextRole::Body)),
      doneMark_(sideBySide({new IconLabel(iconOf(Icon::Holds, &Colors::good)), new QLabel(tr("Done"))}, 2)),
      check_(new QPushButton),
      handIn_(new QPushButton(tr("Hand in…"))),
      hint_(new QPushButton(tr("Hint"))),
      startOver_(new QPushButton(tr("Start over"))),
      back_(new QPushButton(tr("Back"))),
      skip_(new QPushButton(tr("Skip"))),
      next_(new QPushButton),
      nextLesson_(new QPushButton(tr("Next lesson"))),
      left_(makeScrollArea(text_)),
      right_(makeScrollArea()) {
    setAccessibleName(tr("Lesson"));
    setProperty("role", "lesson");
    setHelpPage(this, "guide/lessons.md");
    QBoxLayout* rows = makeColumn(this, 2);
    rows->setContentsMargins(10, 4, barGap, barGap);
    rows->addWidget(makeHeader());
    rows->addWidget(makeColumns());
    hide();

    connect(&player, &LessonPlayer::taskEntered, this, [this] { neededHeight_ = 0; });
    connect(&player, &LessonPlayer::changed, this, &LessonBar::refresh);
}

QWidget* LessonBar::makeHeader() {
    title_->setWordWrap(false);
    title_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    handIn_->setToolTip(tr("Saves your program and its steps as one file, for your teacher"));
    startOver_->setToolTip(tr("Sets your work back to how it was when this task began. Undo brings it back."));
    nextLesson_->setProperty("role", "primary");
    next_->setProperty("role", "primary");
    check_->setProperty("role", "primary");
    connect(check_, &QPushButton::clicked, &player_, &LessonPlayer::toggleCheck);
    connect(handIn_, &QPushButton::clicked, this, &LessonBar::handInAsked);
    connect(hint_, &QPushButton::clicked, &player_, &LessonPlayer::showHint);
    connect(startOver_, &QPushButton::clicked, &player_, &LessonPlayer::startOver);
    connect(back_, &QPushButton::clicked, &player_, &LessonPlayer::goBack);
    connect(skip_, &QPushButton::clicked, &player_, &LessonPlayer::skip);
    connect(next_, &QPushButton::clicked, this, [this] {
        player_.goOn();
        if (!player_.playing() && isResource(player_.path())) emit builtInLessonFinished();
    });
    connect(nextLesson_, &QPushButton::clicked, this, [this] {
        player_.goOn();
        emit lessonChosen(lessonAfter(player_.path())->path);
    });
    QAction* leave = addAction(iconOf(Icon::Close), tr("Leave the lesson"), &player_, &LessonPlayer::putAside);
    leave->setToolTip(tr("Leaves the lesson. Open it again from the Learn menu to go on where you were."));
    return sideBySide({title_, doneMark_, check_, handIn_, hint_, startOver_, back_, skip_, next_, nextLesson_,
                       makeToolButton(leave)},
                      barGap);
}

QWidget* LessonBar::makeColumns() {
    text_->setAlignment(Qt::AlignTop);
    text_->setTextInteractionFlags(Qt::TextSelectableByMouse | Qt::LinksAccessibleByMouse);
    connect(text_, &QLabel::linkActivated, this, &LessonBar::follow);
    text_->setAutoFillBackground(false);
    for (QScrollArea* column : {left_, right_}) {
        column->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
        column->setFocusPolicy(Qt::NoFocus);
    }
    right_->setProperty("role", "task");
    return columns_ = sideBySide({left_, right_}, 2 * barGap);
}

void LessonBar::refresh() {
    setVisible(player_.playing());
    if (!player_.playing()) return pointer_->pointAt({});
    title_->setText(headingOf(player_));
    text_->setText(lessonMarkup(player_.task().text));
    showButtons();
    showPanel();
    fitHeight();
}

void LessonBar::showButtons() {
    const teaching::LessonTask& task = player_.task();
    const bool isDone = player_.isTaskDone();
    const bool hasSeveralTasks = player_.lesson().tasks.size() > 1;
    const bool endsAssignment = player_.isAssignment() && player_.isLastTask();
    const bool isAtWork = teaching::isAnswered(task, player_.progress());
    // A button that is disabled while it has the focus would pass it on to Leave.
    const bool hadFocus = isAncestorOf(QApplication::focusWidget());
    doneMark_->setVisible(isDone && (task.asksForWork() || task.question));
    check_->setVisible(!task.checks.empty());
    check_->setEnabled(isAtWork);
    check_->setText(player_.checker().running() ? tr("Stop checking") : tr("Check my work"));
    handIn_->setVisible(player_.isAssignment());
    hint_->setVisible(!task.hints.empty());
    hint_->setEnabled(isAtWork && !isDone && player_.progress().hintsShown < task.hints.size());
    startOver_->setVisible(task.asksForWork());
    startOver_->setEnabled(player_.canStartOver());
    back_->setVisible(hasSeveralTasks);
    back_->setEnabled(player_.taskNumber() > 0);
    skip_->setVisible(!player_.hides(teaching::Aid::Skip) && !endsAssignment);
    skip_->setEnabled(!isDone);
    skip_->setToolTip(player_.lesson().isGuided() ? tr("Does this task for you, and goes on") : QString());
    next_->setVisible(!endsAssignment);
    next_->setEnabled(isDone || (player_.isAssignment() && !player_.hides(teaching::Aid::Skip)));
    next_->setText(player_.isLastTask() ? tr("Finish") : tr("Next"));
    nextLesson_->setVisible(player_.isLastTask() && isDone && lessonAfter(player_.path()) != nullptr);
    if (hadFocus && qobject_cast<QToolButton*>(QApplication::focusWidget()) != nullptr) title_->setFocus();
}

void LessonBar::showPanel() {
    auto panel = std::make_unique<TaskPanel>(player_);
    pointer_->pointAt(panel->controls());
    if (panel_ != nullptr && panel_->content() == panel->content()) return;
    connect(panel.get(), &TaskPanel::linkChosen, this, &LessonBar::follow);
    connect(panel.get(), &TaskPanel::replayChosen, this, &LessonBar::replayChosen);
    // The old panel may hold the button whose click brought us here.
    if (panel_ != nullptr) {
        if (panel_->isAncestorOf(QApplication::focusWidget())) title_->setFocus();
        right_->takeWidget()->deleteLater();
    }
    panel_ = panel.release();
    panel_->layout()->setContentsMargins(8, barGap, 8, barGap);
    right_->setWidget(panel_);
    panel_->setAutoFillBackground(false);
    if (QWidget* news = panel_->news())
        QTimer::singleShot(0, news, [this, news] { right_->ensureWidgetVisible(news, 0, barGap); });
}

void LessonBar::fitHeight() {
    if (panel_ == nullptr) return;
    constexpr int roomForMargins = 30;
    const int columnWidth = window()->width() / 2 - roomForMargins;
    neededHeight_ = std::max({neededHeight_, leastLines * fontMetrics().lineSpacing(),
                              text_->heightForWidth(columnWidth), panel_->heightForWidth(columnWidth) + 2});
    columns_->setFixedHeight(std::min(neededHeight_, qRound(largestShare * window()->height())));
}

void LessonBar::follow(const QString& link) {
    if (const std::optional<ControlName> control = controlOfLink(link)) pointer_->reveal(*control);
    if (const std::optional<QString> page = manualPageOfLink(link)) showHelp(this, *page);
}

void LessonBar::changeEvent(QEvent* event) {
    QFrame::changeEvent(event);
    if (event->type() != QEvent::PaletteChange && event->type() != QEvent::FontChange) return;
    neededHeight_ = 0;
    // The links have their colours in their text.
    QMetaObject::invokeMethod(this, &LessonBar::refresh, Qt::QueuedConnection);
}

void LessonBar::resizeEvent(QResizeEvent* event) {
    QFrame::resizeEvent(event);
    if (event->size().width() != event->oldSize().width()) neededHeight_ = 0;
    fitHeight();
}

}  // namespace perdix::widgets
