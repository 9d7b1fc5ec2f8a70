// What the commands for rounds share.
#pragma once

#include "app/cli/lockstep_commands.h"
#include "core/simulate/lockstep/run.h"

namespace perdix::cli {

/// These print warnings, and throw CommandFailure. An option of the command that has no meaning in rounds is an error.
simulate::lockstep::Rounds loadRounds(const LockstepOptions& options, const LockstepRequest& request);
void reportStrays(const simulate::lockstep::Run& run);

/// Whether the program has rules for both `pre` and `post`.
bool hasAssertions(const language::LockstepProgram& program);
/// "at time 6, `pre(1)` holds and `post(1)` does not".
std::string describeBreach(const Fact& goal, simulate::lockstep::Time end);
/// Says that the run without faults gives no goal.
std::string describeLackOfGoals(simulate::lockstep::Time end);

/// The assertions, as the one entry of `properties`. An empty reason is left out.
nlohmann::ordered_json assertionsAsJson(const language::LockstepProgram& program, std::string_view verdict,
                                        const std::string& reason);
/// Adds `faults`, `losses` and `crashes`.
void addFaults(nlohmann::ordered_json& json, const simulate::lockstep::Run& run);
/// Prints the heading and the lines below it, if there are any.
void printSection(std::string_view heading, const std::vector<std::string>& lines);
void printCauses(const std::vector<std::string>& causes);

}  // namespace perdix::cli
