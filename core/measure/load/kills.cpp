#include "core/measure/load/kills.h"

#include <algorithm>
#include <tuple>
#include <utility>

namespace perdix::measure {

std::vector<PlannedKill> planKills(const std::vector<Kill>& kills, const std::vector<NodeRestart>& restarts) {
    std::vector<PlannedKill> planned;
    planned.reserve(kills.size() + restarts.size());
    for (const auto& [node, time] : kills) planned.push_back({time, Fate::StaysDead, node});
    for (const auto& [node, time] : restarts) planned.push_back({time, Fate::Restarts, node});
    std::ranges::sort(planned, {}, [](const PlannedKill& kill) { return std::tie(kill.time, kill.fate, kill.node); });
    return planned;
}

KillSchedule::KillSchedule(const std::vector<Kill>& kills, const std::vector<NodeRestart>& restarts, Instant loadStart)
    : planned_(planKills(kills, restarts)), loadStart_(loadStart) {}

Instant KillSchedule::next() const {
    return planned_.empty() ? Instant::max() : loadStart_ + toDuration(planned_.front().time);
}

std::vector<PlannedKill> KillSchedule::takeDue(Instant now, CommandId lastSent) {
    std::vector<PlannedKill> due;
    for (; next() <= now; planned_.erase(planned_.begin())) due.push_back(planned_.front());
    if (due.empty()) return due;
    if (!periods_.empty()) periods_.back().endGap(now);
    periods_.push_back({due, lastSent, answered_, now});
    return due;
}

std::vector<KillOutcome> KillSchedule::outcomes(Fate fate, Instant end) const {
    std::vector<Period> periods = periods_;
    if (!periods.empty()) periods.back().endGap(end);
    std::vector<KillOutcome> all;
    for (const Period& period : periods) {
        for (const PlannedKill& kill : period.kills) {
            if (kill.fate != fate) continue;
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
