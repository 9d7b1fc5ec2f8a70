#include "widgets/teaching/task_panel.h"

#include <QLabel>
#include <QPushButton>
#include <ranges>

#include "widgets/common/parts.h"
#include "widgets/common/text.h"
#include "widgets/document/wording.h"
#include "widgets/teaching/check_list.h"
#include "widgets/teaching/lesson_player.h"

namespace perdix::widgets {
namespace {

constexpr int lineGap = 4;

/// A button whose text wraps, and may have code in it.
QPushButton* makeChoiceButton(const teaching::Choice& choice, bool isRuledOut) {
    auto* button = new QPushButton;
    button->setAccessibleName(withoutBackticks(toQString(choice.text)));
    button->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    button->setProperty("role", isRuledOut ? "ruledOut" : "choice");
    QLabel* label = makeLabel(TextRole::Body, markup(toQString(choice.text)));
    label->setAttribute(Qt::WA_TransparentForMouseEvents);
    QBoxLayout* layout = makeColumn(button, 0);
    layout->setContentsMargins(10, 3, 10, 3);
    layout->addWidget(label);
    return button;
}

std::string inBold(const QString& text) {
    return "**" + text.toStdString() + "** ";
}

}  // namespace

TaskPanel::TaskPanel(LessonPlayer& player) : player_(player), column_(makeColumn(this, lineGap)) {
    const teaching::LessonTask& task = player.task();
    content_ = player.path() + QString::number(player.taskNumber());
    if (!teaching::isAnswered(task, player.progress())) {
        addQuestion(*task.question);
    } else if (player.isTaskDone()) {
        addOutcome();
    } else {
        addInstructions();
        addChecks();
        addStanding();
    }
    column_->addStretch();
}

void TaskPanel::addQuestion(const teaching::Question& question) {
    const bool isPrediction = player_.task().asksForWork();
    column_->addWidget(makeText(inBold(isPrediction ? tr("Predict.") : tr("Question.")) + question.text));
    pointAtControlsIn(player_.task().text + '\n' + question.text);
    const std::optional<std::size_t> chosen = player_.progress().choice;
    for (std::size_t index = 0; index < question.choices.size(); ++index) {
        QPushButton* button = makeChoiceButton(question.choices[index], chosen == index);
        connect(button, &QPushButton::clicked, this, [this, index] { player_.choose(index); });
        column_->addWidget(button);
    }
    if (chosen) addNote(Icon::Fails, &Colors::bad, inBold(tr("Not quite.")) + question.choices[*chosen].explanation);
}

void TaskPanel::addOutcome() {
    const teaching::LessonTask& task = player_.task();
    if (!task.instructions.empty() && (task.asksForWork() || !task.question))
        column_->addWidget(makeText(task.instructions));
    if (task.question) {
        const teaching::Choice& chosen = task.question->choices[player_.progress().choice.value()];
        const auto right = std::ranges::find_if(task.question->choices, &teaching::Choice::isRight);
        if (!task.asksForWork()) column_->addWidget(makeText(task.question->text));
        const QString answer = toQString(right->text);
        if (chosen.isRight) {
            addNote(Icon::Holds, &Colors::good, inBold(tr("Right: %1.").arg(answer)) + chosen.explanation);
        } else {
            addNote(Icon::Info, &Colors::notice,
                    inBold(tr("You predicted: %1.").arg(toQString(chosen.text))) + chosen.explanation + ' ' +
                        inBold(tr("The answer is: %1.").arg(answer)));
        }
        if (!task.asksForWork() && !task.instructions.empty()) column_->addWidget(makeText(task.instructions));
    }
    addChecks();
    if (!task.conclusion.empty()) addNote(Icon::Holds, &Colors::good, task.conclusion);
}

void TaskPanel::addInstructions() {
    const teaching::LessonTask& task = player_.task();
    if (task.question) {
        const QString chosen = toQString(task.question->choices[player_.progress().choice.value()].text);
        const QString line = tr("You predict: %1. Now find out.").arg(chosen);
        content_ += line;
        column_->addWidget(makeLabel(TextRole::Quiet, markup(line)));
    }
    if (!task.instructions.empty()) column_->addWidget(makeText(task.instructions));
    pointAtControlsIn(task.instructions.empty() ? task.text : task.instructions);
    for (const teaching::LessonText& hint : task.hints | std::views::take(player_.progress().hintsShown)) {
        addNote(Icon::Info, &Colors::accent, inBold(tr("Hint.")) + hint);
        pointAtControlsIn(hint);
    }
}

void TaskPanel::addStanding() {
    const teaching::TaskState& state = player_.watch().state();
    if (state.wrongTurn) {
        QPushButton* wayBack = nullptr;
        if (state.wrongTurn->wayBack) {
            wayBack = new QPushButton(tr("Take me back"));
            wayBack->setToolTip(tr("Sets your work back to before this turn. Undo brings it back."));
            connect(wayBack, &QPushButton::clicked, &player_, &LessonPlayer::takeWayBack);
            content_ += wayBack->text();
            controls_.clear();
        }
        addNote(Icon::Warning, &Colors::notice, state.wrongTurn->text, wayBack);
    } else if (!state.shortfall.empty()) {
        addNote(Icon::Pending, &Colors::quiet, state.shortfall);
    }
}

void TaskPanel::addChecks() {
    const WorkChecker& checker = player_.checker();
    const std::optional<teaching::Grade>& grade = checker.result().value;
    if (checker.running()) return addNote(Icon::Pending, &Colors::quiet, tr("Checking your work…").toStdString());
    if (hasErrors(checker.result().diagnostics)) {
        const QString reason = reasonOf(checker.result().diagnostics);
        return addNote(Icon::Warning, &Colors::bad, tr("The checks could not be run. %1").arg(reason).toStdString());
    }
    if (!grade) {
        if (!player_.isAssignment() || player_.task().checks.empty()) return;
        std::string names = tr("[[Check my work]] runs these checks:").toStdString();
        for (const teaching::Check& check : player_.task().checks) names += "\n- " + check.name;
        return column_->addWidget(makeText(names));
    }
    if (checker.outdated()) {
        addNote(Icon::Pending, &Colors::quiet,
                tr("These results are of your earlier work. Click [[Check my work]] again.").toStdString());
    } else if (checker.passes() && player_.isAssignment()) {
        column_->addWidget(makeText(tr("**All checks pass.** Click [[Hand in]] to save your answer.").toStdString()));
    }
    auto* list = new CheckList(*grade);
    list->setEnabled(!checker.outdated());
    connect(list, &CheckList::replayChosen, this, &TaskPanel::replayChosen);
    column_->addWidget(list);
    content_ += toQString(teaching::toCsv({*grade}));
    if (!checker.outdated()) news_ = list;
}

QWidget* TaskPanel::makeText(std::string_view text) {
    QLabel* label = makeLabel(TextRole::Body, lessonMarkup(text));
    label->setTextInteractionFlags(Qt::TextSelectableByMouse | Qt::LinksAccessibleByMouse);
    connect(label, &QLabel::linkActivated, this, &TaskPanel::linkChosen);
    content_ += label->text();
    return label;
}

void TaskPanel::addNote(Icon icon, QColor Colors::* color, const std::string& text, QWidget* button) {
    news_ = new QWidget;
    auto* row = new QHBoxLayout(news_);
    row->setContentsMargins({});
    row->addWidget(new IconLabel(iconOf(icon, color)), 0, Qt::AlignTop);
    row->addWidget(makeText(text), 1, Qt::AlignTop);
    if (button != nullptr) row->addWidget(button, 0, Qt::AlignTop);
    column_->addWidget(news_);
}

void TaskPanel::pointAtControlsIn(std::string_view text) {
    for (const ControlName& control : controlsNamedIn(text)) {
        if (std::ranges::count(controls_, control) == 0) controls_.push_back(control);
    }
}

}  // namespace perdix::widgets
