#pragma once

#include <QWidget>

namespace perdix::widgets {

class Document;
class Selection;

/// Says why the step that is pointed at, previewed, applied or refused is right, or why it is not.
class WhyPane : public QWidget {
    Q_OBJECT

public:
    WhyPane(Document& document, Selection& selection);

    /// For the Export menu.
    QList<QAction*> exportActions() const { return exports_; }

private:
    QList<QAction*> exports_;
};

}  // namespace perdix::widgets
