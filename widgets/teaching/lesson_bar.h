#pragma once

#include <QFrame>

#include "core/teaching/lesson.h"
#include "core/workspace/results.h"

class QLabel;
class QPushButton;

namespace perdix::widgets {

class Document;
class Playback;
class Selection;

/// Shows a lesson's tasks one by one, across the window, and notices when each is done. It is hidden without a lesson,
/// and a lesson ends with its document.
class LessonBar : public QFrame {
    Q_OBJECT

public:
    LessonBar(const Document& document, const Selection& selection, const Playback& playback);

    /// Its program must be open.
    void start(const teaching::Lesson& lesson);
    void noteVerdict(const workspace::StoredVerdict& verdict);
    void noteRun(const workspace::Run& run);

private:
    QWidget* makeControls();
    void goToTask(std::size_t task);
    void end();
    void check();
    void refresh();

    const Document& document_;
    const Selection& selection_;
    const Playback& playback_;
    std::optional<teaching::Lesson> lesson_;
    std::size_t task_ = 0;
    /// A task that is done stays so, whatever the student does next.
    std::set<std::size_t> done_;
    std::optional<workspace::StoredVerdict> verdict_;
    std::vector<workspace::Entrant> measured_;

    QLabel* position_;
    QLabel* title_;
    QLabel* text_;
    QWidget* doneMark_;
    QPushButton* back_;
    QPushButton* skip_;
    QPushButton* next_;
};

}  // namespace perdix::widgets
