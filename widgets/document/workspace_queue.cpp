#include "widgets/document/workspace_queue.h"

#include <utility>

#include "widgets/common/text.h"

namespace perdix::widgets {

WorkspaceQueue::WorkspaceQueue(workspace::Database database) : database_(std::move(database)) {
    pool_.setMaxThreadCount(1);
}

WorkspaceQueue::~WorkspaceQueue() {
    finish();
}

void WorkspaceQueue::write(Write write) {
    pool_.start([this, write = std::move(write)] {
        backlog_.push_back(write);
        drain();
    });
}

void WorkspaceQueue::retry() {
    if (!problem_.isEmpty()) pool_.start([this] { drain(); });
}

bool WorkspaceQueue::finish() {
    pool_.waitForDone();
    return backlog_.empty();
}

void WorkspaceQueue::drain() {
    QString problem;
    try {
        for (; !backlog_.empty(); backlog_.pop_front()) backlog_.front()(database_);
    } catch (const std::exception& error) {
        problem = asSentence(error.what());
    }
    database_.release();
    QMetaObject::invokeMethod(this, [this, problem] {
        if (std::exchange(problem_, problem) != problem) emit problemChanged();
    });
}

}  // namespace perdix::widgets
