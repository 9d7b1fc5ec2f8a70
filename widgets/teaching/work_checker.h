#pragma once

#include <QObject>

#include "core/teaching/grading/grade.h"
#include "widgets/common/latest_job.h"

namespace perdix::widgets {

class Document;

/// The one file that a student hands in: the source with all that it includes, and the steps.
std::string answerOf(const Document& document);

/// Runs a task's checks on the document, just as the teacher will on the file that is handed in.
class WorkChecker : public QObject {
    Q_OBJECT

public:
    /// `perdix` is the path of that program.
    WorkChecker(const Document& document, QString perdix);

    void start(const QString& lessonPath, std::size_t task);
    /// Stops any check, and forgets the last.
    void clear();

    bool running() const { return job_.running(); }
    /// It has errors if the checks themselves are at fault.
    const Outcome<teaching::Grade>& result() const { return result_; }
    /// The work has changed since it was checked.
    bool outdated() const;
    bool passes() const;

signals:
    void changed();

private:
    const Document& document_;
    QString perdix_;
    std::string answer_;
    Outcome<teaching::Grade> result_;
    /// A check starts once the document is evaluated, unless `clear` comes first.
    QMetaObject::Connection waiting_;
    LatestJob job_;
};

}  // namespace perdix::widgets
