#pragma once

#include <QTabWidget>

#include "core/language/source.h"

namespace perdix {

class Banner;
class CodeView;
class Document;
class Selection;
class SourceEditor;

/// The source, and beside it, once there is a step or a preview, the text of the rewritten program.
class SourcePane : public QTabWidget {
    Q_OBJECT

public:
    SourcePane(Document& document, Selection& selection);

    void goTo(const SourceRange& range);

private:
    void refreshRewritten();

    const Document& document_;
    SourceEditor* editor_;
    CodeView* rewritten_;
    Banner* staleNotice_;
};

}  // namespace perdix
