#include "core/simulate/alarms.h"

namespace perdix::simulate {

std::vector<Alarm> alarmsOf(const Executable& executable, NodeId node) {
    const IdVector<TimerId, Timer>& timers = executable.timers(*executable.deployment()[node].component);
    std::vector<Alarm> alarms;
    for (const TimerId id : timers.ids()) {
        Alarm& alarm = alarms.emplace_back(Alarm{node, id, {timers[id].period, timers[id].longestPeriod}});
        alarm.left = alarm.meanPeriod();
    }
    return alarms;
}

Alarm* nextAlarm(std::vector<Alarm>& alarms) {
    Alarm* next = nullptr;
    for (Alarm& alarm : alarms) {
        if (!alarm.isIdle && (!next || alarm.left < next->left)) next = &alarm;
    }
    return next;
}

void passTime(std::vector<Alarm>& alarms, std::chrono::microseconds time) {
    for (Alarm& alarm : alarms) {
        alarm.left -= time;
        if (alarm.isIdle && alarm.left.count() < 0)
            alarm.left = (alarm.left % alarm.meanPeriod() + alarm.meanPeriod()) % alarm.meanPeriod();
    }
}

}  // namespace perdix::simulate
