#pragma once

#include <vector>

#include "core/language/syntax.h"
#include "widgets/source/code_view.h"

namespace perdix::widgets {

class Completer;
class Document;
class Navigator;
class Selection;

/// Edits a document's source. It underlines errors, tints the rules that stand out, and selects those at the cursor.
class SourceEditor : public CodeView {
    Q_OBJECT

public:
    SourceEditor(Document& document, Selection& selection);

    /// Puts the cursor there, if the range is in this text.
    void goTo(const SourceRange& range);
    QTextCursor cursorOver(int begin, int end) const;
    /// Tints what a search has found.
    void markMatches(const QList<QTextCursor>& matches);

    Completer& completer() const { return *completer_; }
    Navigator& navigator() const { return *navigator_; }

protected:
    bool event(QEvent* event) override;
    bool viewportEvent(QEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void contextMenuEvent(QContextMenuEvent* event) override;
    bool canInsertFromMimeData(const QMimeData* content) const override;

private:
    /// Cursors follow the text as it is edited, which the core's byte ranges cannot.
    struct RuleSpan {
        RuleRef rule;
        QTextCursor text;
    };
    struct ProblemSpan {
        bool error = true;
        QString message;
        QTextCursor text;
    };

    void loadText();
    void followDocument();
    void locateSpans();
    void selectRulesAtCursor();
    void reveal(RuleRef rule);
    void decorate();

    Document& document_;
    Selection& selection_;
    Completer* completer_;
    Navigator* navigator_;
    QList<QTextCursor> matches_;
    std::vector<RuleSpan> rules_;
    std::vector<ProblemSpan> problems_;
    /// The editor is changing itself, or the selection, and must not answer its own signals.
    bool updating_ = false;
};

}  // namespace perdix::widgets
