#include "widgets/source/find_bar.h"

#include <QAction>
#include <QLabel>
#include <QLineEdit>
#include <QRegularExpression>
#include <QToolButton>
#include <ranges>

#include "widgets/common/parts.h"
#include "widgets/document/document.h"
#include "widgets/source/source_editor.h"
#include "widgets/theme/icons.h"

namespace perdix::widgets {
namespace {

/// Each mark slows every edit.
constexpr int mostMarks = 1000;

QLineEdit* makeField(const QString& name) {
    auto* field = new QLineEdit;
    field->setAccessibleName(name);
    field->setPlaceholderText(name);
    field->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    return field;
}

QAction* makeSwitch(const QString& text, const QString& meaning, QObject* parent) {
    auto* action = new QAction(text, parent);
    action->setCheckable(true);
    action->setToolTip(meaning);
    return action;
}

}  // namespace

FindBar::FindBar(SourceEditor& editor, Document& document)
    : editor_(editor),
      document_(document),
      wanted_(makeField(tr("Find"))),
      replacement_(makeField(tr("Replace with"))),
      count_(makeLabel(TextRole::Quiet)),
      matchCase_(makeSwitch(tr("Case"), tr("Tell capital letters from small ones"), this)),
      wholeNames_(makeSwitch(tr("Whole"), tr("Find whole names only"), this)),
      replaceRow_(makeReplaceRow()) {
    stack(this, {makeFindRow(), replaceRow_});
    setTabOrder(wanted_, replacement_);
    setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Maximum);
    hide();

    const auto searchAnew = [this] {
        search();
        goToFirstFrom(selection().begin);
    };
    connect(wanted_, &QLineEdit::textEdited, this, searchAnew);
    for (const QAction* option : {matchCase_, wholeNames_}) connect(option, &QAction::toggled, this, searchAnew);
    connect(&editor, &QPlainTextEdit::textChanged, this, &FindBar::search, Qt::QueuedConnection);
    connect(&editor, &QPlainTextEdit::selectionChanged, this, &FindBar::showCount);
}

QWidget* FindBar::makeFindRow() {
    count_->setWordWrap(false);
    count_->setMinimumWidth(0);
    const auto button = [this](Icon icon, const QString& text, void (FindBar::*slot)()) {
        return makeToolButton(addAction(iconOf(icon), text, this, slot));
    };
    return makePaneHeader({}, {wanted_, count_, makeToolButton(matchCase_), makeToolButton(wholeNames_),
                               button(Icon::Up, tr("Previous match"), &FindBar::findPrevious),
                               button(Icon::Expanded, tr("Next match"), &FindBar::findNext),
                               button(Icon::Fails, tr("Close the search"), &FindBar::dismiss)});
}

QWidget* FindBar::makeReplaceRow() {
    return makePaneHeader({}, {replacement_, makeToolButton(addAction(tr("Replace"), this, &FindBar::replace)),
                               makeToolButton(addAction(tr("Replace all"), this, &FindBar::replaceAll))});
}

void FindBar::open(Mode mode) {
    const QString selected = editor_.textCursor().selectedText();
    if (!selected.isEmpty() && !selected.contains(QChar::ParagraphSeparator)) wanted_->setText(selected);
    replaceRow_->setVisible(mode == Mode::Replace);
    show();
    wanted_->setFocus();
    wanted_->selectAll();
    search();
}

void FindBar::dismiss() {
    hide();
    search();
    editor_.setFocus();
}

void FindBar::keyPressEvent(QKeyEvent* event) {
    if (event->key() == Qt::Key_Escape) return dismiss();
    if (event->key() != Qt::Key_Return && event->key() != Qt::Key_Enter) return QWidget::keyPressEvent(event);
    if (replacement_->hasFocus()) return replace();
    event->modifiers().testFlag(Qt::ShiftModifier) ? findPrevious() : findNext();
}

FindBar::Match FindBar::selection() const {
    return {editor_.textCursor().selectionStart(), editor_.textCursor().selectionEnd()};
}

QTextCursor FindBar::cursorOver(Match match) const {
    return editor_.cursorOver(match.begin, match.end);
}

void FindBar::search() {
    if (isHidden() && matches_.empty()) return;
    matches_.clear();
    if (!isHidden() && !wanted_->text().isEmpty()) {
        const QString literal = QRegularExpression::escape(wanted_->text());
        QRegularExpression::PatternOptions options = QRegularExpression::UseUnicodePropertiesOption;
        options.setFlag(QRegularExpression::CaseInsensitiveOption, !matchCase_->isChecked());
        const QRegularExpression pattern(wholeNames_->isChecked() ? R"((?<!\w))" + literal + R"((?![\w']))" : literal,
                                         options);
        for (const QRegularExpressionMatch& found : pattern.globalMatch(editor_.code()))
            matches_.push_back({static_cast<int>(found.capturedStart()), static_cast<int>(found.capturedEnd())});
    }
    QList<QTextCursor> marks;
    for (const Match match : matches_ | std::views::take(mostMarks)) marks << cursorOver(match);
    editor_.markMatches(marks);
    showCount();
}

void FindBar::showCount() {
    const auto current = std::ranges::find(matches_, selection());
    setMarkup(count_, wanted_->text().isEmpty() ? QString()
                      : current == matches_.end()
                          ? tr("%1 found").arg(matches_.size())
                          : tr("%1 of %2").arg(current - matches_.begin() + 1).arg(matches_.size()));
}

void FindBar::goToFirstFrom(int position) {
    if (matches_.empty()) return;
    const auto next = std::ranges::lower_bound(matches_, position, {}, &Match::begin);
    editor_.setTextCursor(cursorOver(next == matches_.end() ? matches_.front() : *next));
}

void FindBar::findNext() {
    if (isHidden()) open(Mode::Find);
    goToFirstFrom(selection().end);
}

void FindBar::findPrevious() {
    if (isHidden()) open(Mode::Find);
    if (matches_.empty()) return;
    const auto next = std::ranges::lower_bound(matches_, selection().begin, {}, &Match::begin);
    editor_.setTextCursor(cursorOver(next == matches_.begin() ? matches_.back() : *(next - 1)));
}

// The first press only finds, so that nothing unseen is replaced.
void FindBar::replace() {
    if (std::ranges::count(matches_, selection()) > 0) editor_.insertPlainText(replacement_->text());
    search();
    findNext();
}

void FindBar::replaceAll() {
    search();
    const QString before = editor_.code();
    const std::size_t count = matches_.size();
    QString after;
    int copied = 0;
    for (const Match match : matches_) {
        after += before.sliced(copied, match.begin - copied) + replacement_->text();
        copied = match.end;
    }
    document_.replaceText(after + before.sliced(copied), tr("replacing %1").arg(wanted_->text()));
    QMetaObject::invokeMethod(
        this, [this, count] { setMarkup(count_, tr("%1 replaced").arg(count)); }, Qt::QueuedConnection);
}

}  // namespace perdix::widgets
