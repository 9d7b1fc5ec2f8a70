#include "widgets/teaching/work_checker.h"

#include "core/teaching/grading/grader.h"
#include "widgets/common/guarded.h"
#include "widgets/common/text.h"
#include "widgets/document/document.h"
#include "widgets/teaching/lesson_files.h"

namespace perdix::widgets {
namespace {

Outcome<teaching::Grade> gradeWork(const QString& lessonPath, const teaching::AnswerFile& answer,
                                   const teaching::GraderSettings& settings, const std::stop_token& stop) {
    const Outcome<teaching::Assignment> assignment = openAssignment(lessonPath, settings.task);
    if (!assignment.value) return {std::nullopt, assignment.diagnostics};
    return {teaching::gradeAnswer(*assignment.value, answer, settings, stop), {}};
}

}  // namespace

std::string answerOf(const Document& document) {
    if (!document.current()) {
        Recipe steps;
        for (const rewrite::ChosenStep& chosen : document.steps()) steps.push_back(chosen.step);
        return teaching::answerText(document.text().toStdString(), steps);
    }
    const DocumentSnapshot& snapshot = *document.snapshot();
    const QString source = snapshot.included.empty() ? document.text() : textOf(snapshot.original);
    return teaching::answerText(source.toStdString(), snapshot.current.steps());
}

WorkChecker::WorkChecker(const Document& document, QString perdix) : document_(document), perdix_(std::move(perdix)) {
    connect(&document, &Document::evaluated, this, [this] {
        if (result_.value) emit changed();
    });
}

void WorkChecker::start(const QString& lessonPath, std::size_t task) {
    disconnect(waiting_);
    if (document_.busy()) {
        waiting_ = connect(&document_, &Document::evaluated, this, [=, this] { start(lessonPath, task); });
        return;
    }
    answer_ = answerOf(document_);
    result_ = {};
    const teaching::AnswerFile answer{toPath(document_.path()), answer_};
    const teaching::GraderSettings settings{.binary = toPath(perdix_), .task = task};
    job_.start(
        [=](const std::stop_token& stop) {
            return guarded([&] { return gradeWork(lessonPath, answer, settings, stop); });
        },
        [this](const Outcome<teaching::Grade>& result) {
            result_ = result;
            emit changed();
        });
    emit changed();
}

void WorkChecker::clear() {
    disconnect(waiting_);
    job_.cancel();
    result_ = {};
    emit changed();
}

bool WorkChecker::outdated() const {
    return result_.value && answerOf(document_) != answer_;
}

bool WorkChecker::passes() const {
    return result_.value && result_.value->status() == teaching::GradeStatus::Pass && !outdated();
}

}  // namespace perdix::widgets
