#pragma once

#include <QFrame>

#include "core/workspace/results.h"

class QLabel;
class QPushButton;
class QScrollArea;

namespace perdix::widgets {

class ControlPointer;
class Document;
class LessonPlayer;
class Selection;
class TaskPanel;

/// Shows a lesson's task across the window: what it teaches at the left, and what it asks at the right. It is hidden
/// while no lesson is playing.
class LessonBar : public QFrame {
    Q_OBJECT

public:
    LessonBar(LessonPlayer& player, const Document& document, Selection& selection);

signals:
    void lessonChosen(const QString& path);
    /// The start page has what comes next.
    void builtInLessonFinished();
    void handInAsked();
    void replayChosen(const perdix::workspace::StoredSchedule& run);

protected:
    void changeEvent(QEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;

private:
    QWidget* makeHeader();
    QWidget* makeColumns();
    void refresh();
    void showButtons();
    void showPanel();
    void fitHeight();
    void follow(const QString& link);

    LessonPlayer& player_;
    ControlPointer* pointer_;
    QLabel* title_;
    QLabel* text_;
    QWidget* doneMark_;
    QPushButton* check_;
    QPushButton* handIn_;
    QPushButton* hint_;
    QPushButton* startOver_;
    QPushButton* back_;
    QPushButton* skip_;
    QPushButton* next_;
    QPushButton* nextLesson_;
    QScrollArea* left_;
    QScrollArea* right_;
    QWidget* columns_ = nullptr;
    TaskPanel* panel_ = nullptr;
    /// Within a task the bar only grows, so that the panes below it do not jump to and fro.
    int neededHeight_ = 0;
};

}  // namespace perdix::widgets
