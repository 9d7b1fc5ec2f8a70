// Schedules as text, one event a line, to save, paste and replay.
//
//   seed 7
//   any-tick
//   send motion@chair[0](1)
//   tick chair[0] takes motion(1) from client[0], ballot(1) from member[1] copy 2, timer beat
//   receive decided(1) from chair[0]
//   drop ask(1) from chair[0] to member[0]
//   crash member[1]
//   restart member[1]
//
// A message is named by what it says, and `copy` counts among equal ones in flight, oldest first.
#pragma once

#include <string>

#include "core/simulate/simulation.h"

namespace perdix::simulate {

/// The line for the event at this index.
std::string describeEvent(const Trace& trace, std::size_t index);
std::string printSchedule(const Trace& trace);

bool isFault(const Event& event);
/// A clause for each fault of the run, such as "member[1] crashes".
std::vector<std::string> describeFaults(const Trace& trace);

/// Stops at the first line that cannot happen. The text's own `seed` and `any-tick` lines win over the options.
Outcome<Simulation> replaySchedule(const ProgramPtr& program, const SourcePtr& text, SimulationOptions options = {});

}  // namespace perdix::simulate
