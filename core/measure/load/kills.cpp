#include "core/measure/load/kills.h"

#include <algorithm>
#include <tuple>
#include <utility>

namespace perdix::measure {

KillSchedule::KillSchedule(std::vector<Kill> kills, Instant loadStart)
    : planned_(std::move(kills)), loadStart_(loadStart) {
    std::ranges::sort(planned_, {}, [](const Kill& kill) { return std::tie(kill.time, kill.node); });
}

Instant KillSchedule::next() const {
    return planned_.empty() ? Instant::max() : loadStart_ + toDuration(planned_.front().time);
}

std::vector<Kill> KillSchedule::takeDue(Instant now, CommandId lastSent) {
    std::vector<Kill> due;
    for (; next() <= now; planned_.erase(planned_.begin())) due.push_back(planned_.front());
    if (due.empty()) return due;
    if (!periods_.empty()) periods_.back().endGap(now);
    periods_.push_back({due, lastSent, answered_, now});
    return due;
}

std::vector<KillOutcome> KillSchedule::outcomes(Instant end) const {
    std::vector<Period> periods = periods_;
    if (!periods.empty()) periods.back().endGap(end);
    std::vector<KillOutcome> all;
    for (const Period& period : periods) {
        for (const Kill& kill : period.kills) {
            all.push_back({kill.node, kill.time.count(), period.answeredBefore, period.answeredAfter,
                           inMilliseconds(period.longestGap)});
        }
    }
    return all;
}

// An older command may have been past the node when it died, so its answer does not show that the protocol goes on.
void KillSchedule::Period::add(CommandId command, Instant now) {
    if (command > lastSentBefore) ++answeredAfter;
    endGap(now);
}

void KillSchedule::Period::endGap(Instant now) {
    longestGap = std::max(longestGap, now - std::exchange(lastEvent, now));
}

}  // namespace perdix::measure
