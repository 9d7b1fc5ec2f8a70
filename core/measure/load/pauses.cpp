#include "core/measure/load/pauses.h"

#include <algorithm>
#include <utility>

namespace perdix::measure {

PauseSchedule::PauseSchedule(std::vector<NodePause> pauses, Instant loadStart)
    : planned_(std::move(pauses)), loadStart_(loadStart) {
    std::ranges::sort(planned_, {}, &NodePause::from);
}

Instant PauseSchedule::next() const {
    Seconds first = planned_.empty() ? Seconds::max() : planned_.front().from;
    for (const Begun& one : begun_) {
        if (!one.over) first = std::min(first, one.outcome.pause.until);
    }
    return first == Seconds::max() ? Instant::max() : loadStart_ + ceil<Duration>(first);
}

std::vector<PauseSchedule::Change> PauseSchedule::takeDue(Instant now, CommandId lastSent) {
    const Seconds time = now - loadStart_;
    std::vector<Change> changes;
    resumeDue(time, changes);
    for (; !planned_.empty() && planned_.front().from <= time; planned_.erase(planned_.begin())) {
        changes.push_back({planned_.front().node, deploy::ProcessAction::Pause});
        begun_.push_back({{planned_.front()}, lastSent});
        // A late turn can span a whole pause, which must end before the node's next one begins.
        resumeDue(time, changes);
    }
    return changes;
}

std::vector<PauseSchedule::Change> PauseSchedule::finish() {
    planned_.clear();
    std::vector<Change> changes;
    resumeDue(Seconds::max(), changes);
    return changes;
}

void PauseSchedule::resumeDue(Seconds time, std::vector<Change>& changes) {
    for (Begun& one : begun_) {
        if (one.over || one.outcome.pause.until > time) continue;
        one.over = true;
        changes.push_back({one.outcome.pause.node, deploy::ProcessAction::Resume});
    }
}

std::vector<PauseOutcome> PauseSchedule::outcomes() const {
    std::vector<PauseOutcome> all;
    all.reserve(begun_.size());
    for (const Begun& one : begun_) all.push_back(one.outcome);
    return all;
}

}  // namespace perdix::measure
