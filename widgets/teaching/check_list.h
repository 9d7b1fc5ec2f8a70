#pragma once

#include <QIcon>
#include <QWidget>

#include "core/teaching/grading/grade.h"
#include "core/workspace/results.h"

namespace perdix::widgets {

QIcon iconOf(teaching::GradeStatus status);
QString titleOf(teaching::GradeStatus status);

/// Each check of an answer: whether it passed, why not, and a button that plays its counterexample.
class CheckList : public QWidget {
    Q_OBJECT

public:
    explicit CheckList(const teaching::Grade& grade);

signals:
    void replayChosen(const perdix::workspace::StoredSchedule& run);

private:
    QLayout* makeRow(const teaching::CheckResult& check, bool repeatsReason);
};

}  // namespace perdix::widgets
