#pragma once

#include <QObject>

#include "core/editing/completion.h"

class QCompleter;
class QStringListModel;

namespace perdix::widgets {

class CodeView;
class Document;

/// The list of words that opens under the cursor of an editor.
class Completer : public QObject {
    Q_OBJECT

public:
    Completer(CodeView& editor, const Document& document);

    /// Opens it, even if nothing of the word has been typed.
    void offer();
    /// Call it after each key that the editor took. It opens the list once a word has begun, and keeps it true.
    void follow(bool typedACharacter);

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;

private:
    void look();
    void show();
    void accept(int row);

    CodeView& editor_;
    const Document& document_;
    QStringListModel* labels_;
    QCompleter* list_;
    editing::Completions found_;
};

}  // namespace perdix::widgets
