#pragma once

#include <QWidget>

#include "core/rewrite/candidates.h"
#include "widgets/common/latest_job.h"

class QLabel;

namespace perdix::widgets {

class Document;

/// Makes the controls of a card, which must put them in its layout.
class StepControls : public QObject {
    Q_OBJECT

public:
    /// Writes the user's choices into the candidate's step.
    StepControls(Candidate& candidate, Document& document, QObject* parent);

    /// Preview and Apply, or for a step that is refused, Apply anyway.
    QWidget* buttons() const { return buttons_; }
    /// The step's name, or its key and number of partitions; and what is wrong with them. Null if it is refused.
    QWidget* fields() const { return fields_; }
    QLabel* problem() const { return problem_; }

signals:
    void countChanged();
    /// The user has changed the step, and it can still be applied.
    void stepChanged();
    /// The user picked one of the candidate's other keys.
    void keyChosen(const perdix::KeyName& key);

private:
    QWidget* makeForceButton();
    QWidget* makeField();
    QWidget* makeNameField(StepWord& name);
    QWidget* makeKeyField(const std::vector<KeyName>& otherKeys);
    /// Tries the step as the user has changed it, and says at once if it cannot be applied.
    void recheck();

    Step& step_;
    Document& document_;
    QWidget* buttons_ = nullptr;
    QWidget* fields_ = nullptr;
    QLabel* problem_ = nullptr;
    LatestJob checking_;
};

}  // namespace perdix::widgets
