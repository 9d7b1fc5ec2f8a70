#pragma once

#include <QWidget>

#include "core/teaching/lesson/lesson.h"
#include "core/workspace/results.h"
#include "widgets/teaching/lesson_text.h"
#include "widgets/theme/icons.h"

class QBoxLayout;

namespace perdix::widgets {

class LessonPlayer;

/// What a task asks of the student at one moment: its question or its instructions, and how the work stands. It does
/// not change, so the bar makes another when there is something else to show.
class TaskPanel : public QWidget {
    Q_OBJECT

public:
    explicit TaskPanel(LessonPlayer& player);

    /// Equal for two panels that show the same.
    const QString& content() const { return content_; }
    /// Those that the student is to use now.
    const std::vector<ControlName>& controls() const { return controls_; }
    /// The part to scroll to, if not all can be seen. It may be null.
    QWidget* news() const { return news_; }

signals:
    void linkChosen(const QString& link);
    void replayChosen(const perdix::workspace::StoredSchedule& run);

private:
    void addQuestion(const teaching::Question& question);
    void addOutcome();
    void addInstructions();
    void addStanding();
    void addChecks();
    QWidget* makeText(std::string_view text);
    void addNote(Icon icon, QColor Colors::* color, const std::string& text, QWidget* button = nullptr);
    void pointAtControlsIn(std::string_view text);

    LessonPlayer& player_;
    QBoxLayout* column_;
    QString content_;
    std::vector<ControlName> controls_;
    QWidget* news_ = nullptr;
};

}  // namespace perdix::widgets
