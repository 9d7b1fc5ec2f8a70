#pragma once

#include <QWidget>

#include "core/language/source.h"
#include "widgets/common/latest_job.h"

class QTabBar;

namespace perdix::widgets {

class Banner;
class CodeView;
class Document;
class DocumentFiles;
class FindBar;
class Selection;
class SourceEditor;

/// The source, and beside it, once there is a step or a preview, the text of the rewritten program. Its `actions` are
/// for the Edit menu.
class SourcePane : public QWidget {
    Q_OBJECT

public:
    SourcePane(Document& document, DocumentFiles& files, Selection& selection);

    void goTo(const SourceRange& range);

signals:
    /// A command is about to work on the source, which must be in sight for it.
    void needed();

private:
    QWidget* makeDiskNotice(DocumentFiles& files);
    void addEditActions();
    void switchNotation();
    void refreshRewritten();

    Document& document_;
    QTabBar* tabs_;
    SourceEditor* editor_;
    FindBar* findBar_;
    CodeView* rewritten_;
    Banner* staleNotice_;
    LatestJob respelling_;
};

}  // namespace perdix::widgets
