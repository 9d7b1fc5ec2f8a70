#pragma once

#include <QPointer>
#include <QTimer>
#include <QWidget>

#include "core/language/syntax.h"
#include "widgets/teaching/lesson_text.h"

namespace perdix::widgets {

class Document;
class Selection;

/// Draws a ring around each control that a lesson names. If one is not in sight, the ring goes to what brings it there:
/// the button of its pane, or the list of components.
class ControlPointer : public QObject {
public:
    /// It searches the window of `owner`.
    ControlPointer(const Document& document, Selection& selection, QWidget* owner);

    void pointAt(std::vector<ControlName> controls);
    /// For a click on its name: opens its pane or picks its component, scrolls to it, and rings it for a moment.
    void reveal(const ControlName& control);

private:
    struct Spot {
        QWidget* widget = nullptr;
        /// Of the widget. Empty for all of it.
        QRect part;
        bool opensPane = false;
    };

    Spot find(const ControlName& control) const;
    std::optional<ComponentId> componentCalled(const QString& name) const;
    Spot findInComponent(const ControlName& control) const;
    void placeRings();

    const Document& document_;
    Selection& selection_;
    QWidget* owner_;
    std::vector<ControlName> controls_;
    std::optional<ControlName> revealed_;
    /// Each is scrolled to only at first, so that the student can scroll away again.
    QList<QPointer<QWidget>> scrolledTo_;
    std::vector<QWidget*> rings_;
    /// Controls come, go and move for too many reasons to follow each.
    QTimer polling_;
    QTimer revealing_;
};

}  // namespace perdix::widgets
