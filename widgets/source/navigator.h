#pragma once

#include <QObject>

#include "core/editing/mentions.h"
#include "widgets/common/latest_job.h"

namespace perdix::widgets {

class Document;
class SourceEditor;

/// Says what a name in the editor is, and leads to where it is defined and used.
class Navigator : public QObject {
    Q_OBJECT

public:
    Navigator(SourceEditor& editor, Document& document);

    /// Both are about the name at the cursor. Several places are offered in a menu.
    void goToDefinition();
    void listUses();
    /// Shows a tooltip for the name at that point of the viewport, if there is one.
    void describeAt(QPoint point);

private:
    const editing::Mention* mentionAt(int position) const;
    void withNameAtCursor(std::function<void(const editing::Mentions&, const editing::Mention&)> use);
    void offer(const editing::Mentions& places);
    QPoint belowCursor() const;
    void say(const QString& text);

    SourceEditor& editor_;
    Document& document_;
    LatestJob describing_;
};

}  // namespace perdix::widgets
