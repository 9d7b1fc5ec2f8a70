// The two kinds of entry in a document's undo history.
#pragma once

#include <QUndoCommand>

#include "widgets/common/text.h"
#include "widgets/document/document.h"

namespace perdix::widgets {

class Document::TextEdit : public QUndoCommand {
public:
    TextEdit(Document& document, Splice splice);
    TextEdit(Document& document, Splice splice, const QString& description);

    void undo() override;
    void redo() override;
    int id() const override { return 1; }
    /// A run of typing or of deleting within a line is undone in one go.
    bool mergeWith(const QUndoCommand* next) override;

private:
    void replace(const QString& present, const QString& wanted);

    Document& document_;
    Splice splice_;
    bool typed_;
};

class Document::StepsEdit : public QUndoCommand {
public:
    StepsEdit(Document& document, rewrite::StepTree tree, const QString& description);

    void undo() override { document_.storeTree(before_); }
    void redo() override { document_.storeTree(after_); }

private:
    Document& document_;
    rewrite::StepTree before_;
    rewrite::StepTree after_;
};

}  // namespace perdix::widgets
