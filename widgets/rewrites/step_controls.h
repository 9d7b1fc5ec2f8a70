#pragma once

#include <QWidget>

#include "core/rewrite/candidates.h"
#include "widgets/common/latest_job.h"

class QBoxLayout;
class QLabel;

namespace perdix::widgets {

class Document;

/// The foot of a card. For a step that holds: its name or number of partitions, Preview and Apply. For one that is
/// refused: Apply anyway.
class StepControls : public QWidget {
    Q_OBJECT

public:
    /// Writes the user's choices into the candidate's step.
    StepControls(Candidate& candidate, Document& document);

signals:
    void countChanged();
    /// The user picked one of the candidate's other keys.
    void keyChosen(const perdix::KeyName& key);

private:
    void addForceButton(QBoxLayout* column);
    QWidget* makeField();
    QWidget* makeNameField(StepWord& name);
    QWidget* makeKeyField(const std::vector<KeyName>& otherKeys);
    /// Tries the step as the user has changed it, and says at once if it cannot be applied.
    void recheck();

    Step& step_;
    Document& document_;
    QWidget* buttons_ = nullptr;
    QLabel* problem_ = nullptr;
    LatestJob checking_;
};

}  // namespace perdix::widgets
