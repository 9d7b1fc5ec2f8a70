#pragma once

#include <QObject>
#include <QScopeGuard>
#include <QThreadPool>
#include <deque>
#include <functional>

#include "core/language/diagnostic.h"
#include "core/workspace/database.h"

namespace perdix::widgets {

/// Works on one workspace in order, off the GUI thread, which must never wait for a disk.
class WorkspaceQueue : public QObject {
    Q_OBJECT

public:
    using Write = std::function<void(workspace::Database&)>;

    explicit WorkspaceQueue(workspace::Database database);
    ~WorkspaceQueue() override;

    /// A write that fails waits, with all after it, and is tried again with the next one or at `retry`.
    void write(Write write);
    void retry();
    /// `work` must own all that it reads. `deliver` gets its result, or its error, on this thread.
    template <class Work, class Deliver>
    void read(Work work, Deliver deliver) {
        pool_.start([this, work = std::move(work), deliver = std::move(deliver)] {
            QMetaObject::invokeMethod(this, [deliver, outcome = attempt(work)] { deliver(outcome); });
        });
    }
    /// For the rare moment when nothing can go on without the answer.
    template <class Work>
    auto readNow(const Work& work) {
        finish();
        return attempt(work);
    }

    /// Waits for all that was asked. Returns whether every write is done.
    bool finish();
    bool busy() const { return pool_.activeThreadCount() > 0; }
    /// Why writes are waiting; empty if none is.
    const QString& problem() const { return problem_; }

signals:
    void problemChanged();

private:
    template <class Work>
    Outcome<std::invoke_result_t<Work, workspace::Database&>> attempt(const Work& work) {
        const auto release = qScopeGuard([this] { database_.release(); });
        try {
            return {work(database_), {}};
        } catch (const std::exception& error) {
            return {std::nullopt, {{Severity::Error, {}, error.what()}}};
        }
    }
    void drain();

    QString problem_;
    /// These two belong to the pool's thread while that is busy.
    workspace::Database database_;
    std::deque<Write> backlog_;
    QThreadPool pool_;
};

}  // namespace perdix::widgets
