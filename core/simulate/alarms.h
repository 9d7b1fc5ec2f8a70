// When each timer of a simulated run fires next. Only the times that are left are kept, so nothing can overflow, and
// two runs whose timers stand alike have equal alarms.
#pragma once

#include <chrono>
#include <optional>
#include <vector>

#include "core/engine/executable.h"

namespace perdix::simulate {

struct Alarm {
    NodeId node;
    /// Unset for the idle tick in which a node repeats its messages that stay true.
    std::optional<TimerId> timer;
    Period period;
    std::chrono::microseconds left{};
    /// Firing it is known to change nothing for now, so it may be passed over.
    bool isIdle = false;

    std::chrono::microseconds meanPeriod() const { return (period.shortest + period.longest) / 2; }
};

/// One for each timer of the node, due after its mean period.
std::vector<Alarm> alarmsOf(const Executable& executable, NodeId node);

/// The first that is due, and not idle. Null if all are idle.
Alarm* nextAlarm(std::vector<Alarm>& alarms);

/// An alarm that is overdue has a negative time left. One that is idle keeps its rhythm.
void passTime(std::vector<Alarm>& alarms, std::chrono::microseconds time);

}  // namespace perdix::simulate
