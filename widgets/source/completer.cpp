#include "widgets/source/completer.h"

#include <QAbstractItemView>
#include <QCompleter>
#include <QScrollBar>
#include <QStringListModel>

#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/source/code_view.h"

namespace perdix::widgets {
namespace {

constexpr qsizetype charactersToOpen = 2;
constexpr int padding = 12;

}  // namespace

Completer::Completer(CodeView& editor, const Document& document)
    : QObject(&editor),
      editor_(editor),
      document_(document),
      labels_(new QStringListModel(this)),
      list_(new QCompleter(labels_, this)) {
    list_->setWidget(&editor);
    list_->setCompletionMode(QCompleter::UnfilteredPopupCompletion);
    list_->popup()->setAccessibleName(tr("Completions"));
    list_->popup()->setFont(editor.font());
    list_->popup()->installEventFilter(this);
    connect(list_, qOverload<const QModelIndex&>(&QCompleter::activated), this,
            [this](const QModelIndex& row) { accept(row.row()); });
}

void Completer::offer() {
    look();
    show();
}

void Completer::follow(bool typedACharacter) {
    if (!typedACharacter && !list_->popup()->isVisible()) return;
    look();
    // Once the word is whole, Enter must end the line again.
    const bool isWhole = std::ranges::count(found_.choices, found_.typed, &editing::Completion::word) > 0;
    const qsizetype needed = list_->popup()->isVisible() ? 1 : charactersToOpen;
    if (isWhole || toQString(found_.typed).size() < needed) found_.choices.clear();
    show();
}

void Completer::look() {
    const QString text = editor_.code();
    const SnapshotPtr& snapshot = document_.snapshot();
    found_ = editing::complete(text.toStdString(), utf8OffsetOf(text, editor_.textCursor().position()),
                               snapshot ? &snapshot->original.folded() : nullptr);
}

void Completer::show() {
    QAbstractItemView* popup = list_->popup();
    if (found_.choices.empty()) return popup->hide();
    QStringList labels;
    for (const editing::Completion& choice : found_.choices) labels << toQString(choice.label);
    labels_->setStringList(labels);
    QTextCursor start = editor_.textCursor();
    start.setPosition(start.position() - static_cast<int>(toQString(found_.typed).size()));
    QRect place = editor_.cursorRect(start).translated(editor_.viewport()->pos());
    place.setWidth(popup->sizeHintForColumn(0) + popup->verticalScrollBar()->sizeHint().width() + padding);
    list_->complete(place);
    popup->setCurrentIndex(popup->model()->index(0, 0));
}

bool Completer::eventFilter(QObject* /*watched*/, QEvent* event) {
    if (event->type() != QEvent::KeyPress) return false;
    const int key = static_cast<QKeyEvent*>(event)->key();
    if (key != Qt::Key_Return && key != Qt::Key_Enter && key != Qt::Key_Tab) return false;
    accept(std::max(0, list_->popup()->currentIndex().row()));
    return true;
}

void Completer::accept(int row) {
    list_->popup()->hide();
    QTextCursor cursor = editor_.textCursor();
    cursor.insertText(toQString(found_.choices.at(row).word.substr(found_.typed.size())));
    editor_.setTextCursor(cursor);
}

}  // namespace perdix::widgets
