#include "core/simulate/calming.h"

#include <algorithm>
#include <map>

#include "core/engine/plan.h"

namespace perdix::simulate {
namespace {

/// Messages that never stop must still let the timers have their turn.
constexpr int roundsInBurst = 64;
/// Of all bursts together.
constexpr int mostRounds = 5000;

bool mayRepeatMessages(const engine::ComponentPlan& plan) {
    return plan.readsTickNumber || std::ranges::any_of(plan.outboxes, [&](const engine::OutboxPlan& outbox) {
               return plan.tables[outbox.messages].retention != engine::Retention::Wiped;
           });
}

/// Messages that stay true are repeated as often as the fastest timer fires.
std::vector<Alarm> alarmsFor(const Executable& executable, const Periods& periods, const std::vector<NodeId>& nodes) {
    std::vector<Alarm> alarms;
    for (const NodeId node : nodes) std::ranges::move(alarmsOf(executable, node), std::back_inserter(alarms));
    for (Alarm& alarm : alarms) {
        alarm.left = periods[*executable.deployment()[alarm.node].component][*alarm.timer];
        alarm.period = {alarm.left, alarm.left};
    }
    const std::chrono::microseconds fastest = alarms.empty() ? std::chrono::microseconds(1) : nextAlarm(alarms)->left;
    std::vector<Alarm> wakes;
    for (const NodeId node : nodes) {
        if (mayRepeatMessages(executable.plan(*executable.deployment()[node].component)))
            wakes.push_back({node, std::nullopt, {fastest, fastest}, fastest});
    }
    alarms.insert(alarms.begin(), wakes.begin(), wakes.end());
    return alarms;
}

class Calmer {
public:
    Calmer(CalmingRun& run, const Executable& executable, const Periods& periods)
        : run_(run), alarms_(alarmsFor(executable, periods, run.runningNodes())) {}

    Calming calm(const std::function<bool()>& visit) {
        playBurst();
        state_ = run_.fingerprint();
        std::map<Moment, int> stepsAt;
        for (int steps = 0; !run_.mustStop() && rounds_ < mostRounds; ++steps) {
            const auto [first, isNew] = stepsAt.try_emplace(moment(), steps);
            if (!isNew) return goRound(steps - first->second, visit);
            step();
        }
        return Calming::Unfinished;
    }

private:
    using Moment = std::pair<std::string, std::vector<std::pair<std::chrono::microseconds, bool>>>;

    Moment moment() const {
        Moment now{state_, {}};
        for (const Alarm& alarm : alarms_) now.second.emplace_back(alarm.left, alarm.isIdle);
        return now;
    }

    void playBurst() {
        isChurning_ = false;
        for (int round = 0; round < roundsInBurst && !run_.mustStop(); ++round) {
            ++rounds_;
            const RoundResult result = run_.playRound();
            isChurning_ = isChurning_ || (result == RoundResult::ChangedState && round >= roundsInBurst / 2);
            if (result != RoundResult::NothingToDo) continue;
            isChurning_ = false;
            return;
        }
    }

    /// Returns whether the state has changed. Once all alarms are idle, time stands still.
    bool step() {
        Alarm* alarm = nextAlarm(alarms_);
        if (alarm) {
            passTime(alarms_, alarm->left);
            alarm->left = alarm->meanPeriod();
            run_.fire(*alarm);
        }
        playBurst();
        const std::string before = std::exchange(state_, run_.fingerprint());
        if (state_ == before) {
            if (alarm) alarm->isIdle = true;
            return false;
        }
        for (Alarm& one : alarms_) one.isIdle = false;
        return true;
    }

    Calming goRound(int steps, const std::function<bool()>& visit) {
        if (isChurning_) return Calming::Restless;
        if (!visit()) return Calming::Calmed;
        while (--steps > 0) {
            const bool hasChanged = step();
            if (run_.mustStop()) return Calming::Unfinished;
            if (hasChanged && !visit()) break;
        }
        return Calming::Calmed;
    }

    CalmingRun& run_;
    std::vector<Alarm> alarms_;
    std::string state_;
    int rounds_ = 0;
    /// The last burst did not end, and was still changing states.
    bool isChurning_ = false;
};

}  // namespace

std::vector<Periods> periodsToTry(const Executable& executable) {
    constexpr std::size_t mostFreeRanges = 3;
    std::vector<Periods> all;
    std::size_t ranges = 0;
    do {
        // Each bit of its position chooses the end of one range.
        const std::size_t ends = all.size();
        Periods& periods = all.emplace_back();
        ranges = 0;
        for (const ComponentId component : executable.program().syntax.components.ids()) {
            periods.emplace_back();
            for (const Timer& timer : executable.timers(component)) {
                const bool isLong =
                    timer.longestPeriod > timer.period && (ends >> (ranges++ % mostFreeRanges) & 1U) != 0;
                periods.back().add(isLong ? timer.longestPeriod : timer.period);
            }
        }
    } while (all.size() < std::size_t{1} << std::min(ranges, mostFreeRanges));
    return all;
}

Calming calmDown(CalmingRun& run, const Executable& executable, const Periods& periods,
                 const std::function<bool()>& visit) {
    return Calmer(run, executable, periods).calm(visit);
}

std::string describe(Calming failure) {
    return failure == Calming::Restless
               ? "never calms down: its nodes keep changing their state in a cycle, with no timer to drive them"
               : "does not calm down: its timers or messages still changed the nodes' state when it had to stop";
}

}  // namespace perdix::simulate
