#include "widgets/document/edits.h"

#include <utility>

namespace perdix::widgets {

Document::TextEdit::TextEdit(Document& document, Splice splice)
    : QUndoCommand(Document::tr("typing")),
      document_(document),
      splice_(std::move(splice)),
      typed_(splice_.removed.size() + splice_.inserted.size() == 1 && splice_.inserted != "\n") {}

Document::TextEdit::TextEdit(Document& document, Splice splice, const QString& description)
    : QUndoCommand(description), document_(document), splice_(std::move(splice)), typed_(false) {}

void Document::TextEdit::undo() {
    replace(splice_.inserted, splice_.removed);
}

void Document::TextEdit::redo() {
    replace(splice_.removed, splice_.inserted);
}

void Document::TextEdit::replace(const QString& present, const QString& wanted) {
    document_.storeText(QString(document_.text()).replace(splice_.position, present.size(), wanted));
}

bool Document::TextEdit::mergeWith(const QUndoCommand* next) {
    const auto* edit = static_cast<const TextEdit*>(next);
    if (!typed_ || !edit->typed_) return false;
    const Splice& more = edit->splice_;
    if (more.removed.isEmpty() && more.position == splice_.position + splice_.inserted.size()) {
        splice_.inserted += more.inserted;
        return true;
    }
    if (more.inserted.isEmpty() && splice_.inserted.isEmpty() && more.position + 1 == splice_.position) {
        splice_ = {more.position, more.removed + splice_.removed, {}};
        return true;
    }
    return false;
}

Document::StepsEdit::StepsEdit(Document& document, rewrite::StepTree tree, const QString& description)
    : QUndoCommand(description), document_(document), before_(document.tree()), after_(std::move(tree)) {}

}  // namespace perdix::widgets
