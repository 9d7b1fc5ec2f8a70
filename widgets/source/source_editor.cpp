#include "widgets/source/source_editor.h"

#include <QMenu>
#include <QMimeData>
#include <QScopedValueRollback>
#include <QScrollBar>
#include <QTextBlock>
#include <QToolTip>
#include <algorithm>

#include "core/language/provenance.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/document/selection.h"
#include "widgets/source/completer.h"
#include "widgets/source/navigator.h"
#include "widgets/theme/emphasis.h"

namespace perdix::widgets {
namespace {

/// Stronger than the tint of a rule, on which it may lie.
constexpr double matchTint = 0.25;

bool touches(const QTextCursor& span, int begin, int end) {
    return begin == end ? span.selectionStart() <= begin && begin <= span.selectionEnd()
                        : span.selectionStart() < end && begin < span.selectionEnd();
}

}  // namespace

SourceEditor::SourceEditor(Document& document, Selection& selection)
    : document_(document),
      selection_(selection),
      completer_(new Completer(*this, document)),
      navigator_(new Navigator(*this, document)) {
    setAccessibleName(tr("Source"));
    setPlaceholderText(tr("Write a protocol here, or pick one from Samples."));
    connect(this, &QPlainTextEdit::textChanged, this, [this] {
        if (!updating_) document_.editText(code());
    });
    connect(this, &QPlainTextEdit::cursorPositionChanged, this, &SourceEditor::selectRulesAtCursor);
    connect(&document, &Document::wasReset, this, &SourceEditor::loadText);
    connect(&document, &Document::textChanged, this, &SourceEditor::followDocument);
    connect(&document, &Document::evaluated, this, &SourceEditor::locateSpans);
    connect(&selection, &Selection::emphasisChanged, this, &SourceEditor::decorate);
    connect(&selection, &Selection::revealed, this, &SourceEditor::reveal);
}

void SourceEditor::goTo(const SourceRange& range) {
    if (!range.known() || range.file != document_.checkedSource()) return;
    const int position = Utf16Positions(range.file->text).at(range.begin);
    setTextCursor(cursorOver(position, position));
    setFocus();
}

QTextCursor SourceEditor::cursorOver(int begin, int end) const {
    const int last = document()->characterCount() - 1;
    QTextCursor cursor(document());
    cursor.setPosition(std::clamp(begin, 0, last));
    cursor.setPosition(std::clamp(end, 0, last), QTextCursor::KeepAnchor);
    return cursor;
}

void SourceEditor::markMatches(const QList<QTextCursor>& matches) {
    matches_ = matches;
    decorate();
}

bool SourceEditor::event(QEvent* event) {
    if (event->type() == QEvent::ShortcutOverride) {
        // Undo belongs to the window, whose history has the steps too.
        const auto* key = static_cast<QKeyEvent*>(event);
        if (key->matches(QKeySequence::Undo) || key->matches(QKeySequence::Redo)) return false;
    }
    if (event->type() == QEvent::PaletteChange) decorate();
    return CodeView::event(event);
}

bool SourceEditor::viewportEvent(QEvent* event) {
    if (event->type() != QEvent::ToolTip) return CodeView::viewportEvent(event);
    const auto* help = static_cast<QHelpEvent*>(event);
    const int position = cursorForPosition(help->pos()).position();
    QStringList messages;
    for (const ProblemSpan& problem : problems_) {
        if (touches(problem.text, position, position)) messages << problem.message;
    }
    if (messages.isEmpty()) {
        navigator_->describeAt(help->pos());
    } else {
        QToolTip::showText(help->globalPos(), markup(messages.join('\n')), this);
    }
    return true;
}

void SourceEditor::keyPressEvent(QKeyEvent* event) {
    // Shift and Enter would otherwise insert a separator that looks like a line end, but is none to the parser.
    if (event->matches(QKeySequence::InsertLineSeparator)) {
        insertPlainText("\n");
    } else {
        CodeView::keyPressEvent(event);
    }
    if (event->isAccepted()) completer_->follow(!event->text().isEmpty() && event->text().front().isPrint());
}

void SourceEditor::mouseReleaseEvent(QMouseEvent* event) {
    CodeView::mouseReleaseEvent(event);
    if (event->button() == Qt::LeftButton && event->modifiers() == Qt::ControlModifier && !textCursor().hasSelection())
        navigator_->goToDefinition();
}

void SourceEditor::contextMenuEvent(QContextMenuEvent* event) {
    if (event->reason() == QContextMenuEvent::Mouse && !textCursor().hasSelection())
        setTextCursor(cursorForPosition(event->pos()));
    QMenu* menu = createStandardContextMenu();
    menu->insertActions(menu->actions().first(), actions());
    menu->setAttribute(Qt::WA_DeleteOnClose);
    for (const char* name : {"edit-undo", "edit-redo"}) delete menu->findChild<QAction*>(name);
    menu->popup(event->globalPos());
}

bool SourceEditor::canInsertFromMimeData(const QMimeData* content) const {
    return !content->hasUrls() && CodeView::canInsertFromMimeData(content);
}

void SourceEditor::loadText() {
    const QScopedValueRollback guard(updating_, true);
    setPlainText(shown(document_.text()));
    locateSpans();
}

void SourceEditor::followDocument() {
    const Splice splice = Splice::between(code(), document_.text());
    if (splice.removed.isEmpty() && splice.inserted.isEmpty()) return;
    const QScopedValueRollback guard(updating_, true);
    const auto begin = static_cast<int>(splice.position);
    QTextCursor cursor = cursorOver(begin, begin + static_cast<int>(splice.removed.size()));
    const int line = textCursor().blockNumber();
    const int topLine = firstVisibleBlock().blockNumber();
    cursor.insertText(shown(splice.inserted));
    if (!splice.removed.contains('\n') || !splice.inserted.contains('\n')) return setTextCursor(cursor);
    // The end of a change that is spread over many lines is nowhere in particular, so the view stays.
    const auto blockAt = [this](int number) {
        return document()->findBlockByNumber(std::min(number, blockCount() - 1));
    };
    setTextCursor(QTextCursor(blockAt(line)));
    verticalScrollBar()->setValue(blockAt(topLine).firstLineNumber());
}

void SourceEditor::locateSpans() {
    rules_.clear();
    problems_.clear();
    const SourcePtr& source = document_.checkedSource();
    Utf16Positions positions(source ? std::string_view(source->text) : std::string_view());
    const auto spanOf = [&](const SourceRange& range) {
        const int begin = positions.at(range.begin);
        return cursorOver(begin, positions.at(range.end));
    };

    QList<QTextCursor> errorLines;
    for (const Diagnostic& diagnostic : document_.diagnostics()) {
        if (diagnostic.range.file != source || diagnostic.severity == Severity::Note) continue;
        QTextCursor span = spanOf(diagnostic.range);
        // What is missing at the end of a line has no text to underline.
        if (span.selectedText().trimmed().isEmpty()) {
            span = cursorOver(span.selectionStart(), span.selectionStart() - 1);
        }
        problems_.push_back({diagnostic.severity == Severity::Error, asSentence(diagnostic.message), span});
        if (problems_.back().error) errorLines << span;
    }
    setErrorLines(errorLines);

    if (document_.current()) {
        const CheckedProgram& program = document_.snapshot()->current.folded();
        for (const ComponentId component : program.syntax.components.ids()) {
            for (const RuleRef ref : program.rulesOf(component)) {
                const Rule& rule = program.rule(ref);
                if (rule.range.file == source && !language::isGenerated(program, rule))
                    rules_.push_back({ref, spanOf(rule.range)});
            }
        }
    }
    decorate();
}

void SourceEditor::selectRulesAtCursor() {
    if (updating_ || !document_.current() || document_.text() != code()) return;
    const QTextCursor cursor = textCursor();
    std::vector<RuleRef> touched;
    for (const RuleSpan& span : rules_) {
        if (touches(span.text, cursor.selectionStart(), cursor.selectionEnd())) touched.push_back(span.rule);
    }
    const QScopedValueRollback guard(updating_, true);
    selection_.select(touched);
}

void SourceEditor::reveal(RuleRef rule) {
    const auto span = std::ranges::find(rules_, rule, &RuleSpan::rule);
    if (updating_ || span == rules_.end() || viewport()->rect().contains(cursorRect(span->text))) return;
    const QTextBlock first = document()->findBlock(span->text.selectionStart());
    verticalScrollBar()->setValue(first.firstLineNumber() - verticalScrollBar()->pageStep() / 3);
}

void SourceEditor::decorate() {
    QList<QTextEdit::ExtraSelection> marks;
    for (const RuleSpan& span : rules_) {
        const Emphasis emphasis = selection_.emphasisOf({span.rule});
        if (emphasis == Emphasis::None) continue;
        marks.append({span.text, {}});
        marks.last().format.setBackground(tintOf(emphasis).fill);
    }
    for (const QTextCursor& match : std::as_const(matches_)) {
        marks.append({match, {}});
        marks.last().format.setBackground(blend(colors().noticeFill, colors().notice, matchTint));
    }
    for (const ProblemSpan& problem : problems_) {
        marks.append({problem.text, {}});
        QTextCharFormat& format = marks.last().format;
        format.setUnderlineStyle(problem.error ? QTextCharFormat::WaveUnderline : QTextCharFormat::DotLine);
        format.setUnderlineColor(problem.error ? colors().bad : colors().notice);
        if (problem.error) format.setBackground(colors().badFill);
    }
    setExtraSelections(marks);
}

}  // namespace perdix::widgets
