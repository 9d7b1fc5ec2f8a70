// How a run calms down, for `.never finally`. The simulator and the checker both follow this one fair schedule.
//
//   round  the clients send what they can, and each node in turn takes all that is in flight to it
//   burst  rounds until nothing is in flight
//
//   1. Play a burst.
//   2. Fire the timer that is due next, by the timers' periods, and play a burst. Repeat.
//   3. The run is calm once no timer changes its state, or once it is back in a state with the timers as they stood
//      then. A heartbeat that sets a flag, and a timeout that clears it, go round such a cycle for ever. All states of
//      the cycle count as calm.
#pragma once

#include <functional>
#include <string>

#include "core/simulate/alarms.h"

namespace perdix::simulate {

enum class RoundResult : std::uint8_t {
    NothingToDo,
    /// No node's state has changed.
    MovedMessages,
    ChangedState,
};

/// A run in which no more faults happen.
class CalmingRun {
public:
    virtual ~CalmingRun() = default;
    virtual std::vector<NodeId> runningNodes() const = 0;
    virtual RoundResult playRound() = 0;
    virtual void fire(const Alarm& alarm) = 0;
    /// Equal for equal states. Messages to crashed nodes and the number of a message's copies do not count.
    virtual std::string fingerprint() const = 0;
    /// A rule has failed, or a limit is reached.
    virtual bool mustStop() const = 0;
};

enum class Calming : std::uint8_t {
    Calmed,
    /// Messages or next-tick rules keep changing the nodes' states, in a cycle.
    Restless,
    /// It still brought news when it had to stop.
    Unfinished,
};

/// A period for each timer of each component.
using Periods = IdVector<ComponentId, IdVector<TimerId, std::chrono::microseconds>>;

/// A run must calm down well with each of these. They combine the ends of the timers' ranges in every way, or if there
/// are more than three ranges in eight ways.
std::vector<Periods> periodsToTry(const Executable& executable);

/// Shows each calm state to `visit`. If that returns false, the run stays in that state.
Calming calmDown(CalmingRun& run, const Executable& executable, const Periods& periods,
                 const std::function<bool()>& visit);

/// Why there is nothing to judge. It completes "a run …".
std::string describe(Calming failure);

}  // namespace perdix::simulate
