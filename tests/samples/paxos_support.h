// What the tests of the Paxos samples share: edited samples, and schedules that are harder than the simulator's own.
#pragma once

#include <array>
#include <string>

#include "core/simulate/simulation.h"

namespace perdix::test {

std::string sampleText(const std::string& file);
/// Replaces every occurrence. Throws if there is none, so that no edit is lost when a sample changes.
std::string replaced(std::string text, const std::string& part, const std::string& replacement);

enum class Version : std::uint8_t { Original, Rewritten, Compartmentalized };

inline constexpr std::array versions{std::pair(Version::Original, "original"),
                                     std::pair(Version::Rewritten, "rewritten"),
                                     std::pair(Version::Compartmentalized, "compartmentalized")};

/// The text that a version is made from, and what it makes of that text or an edited one.
std::string textOf(Version version);
ProgramPtr programOf(Version version, const std::string& text);

/// Plays a run in spells. In each, some links and nodes stall, and timers fire in bursts, so that messages arrive long
/// after they were sent and failure detectors go wrong. Messages are lost, and nodes die: of each component of the
/// original program, only nodes that stand for one instance. What is in flight or unsent at the end stays so.
void playRoughly(simulate::Simulation& simulation, std::uint64_t seed);
/// The client sends all that is left, every timer fires once, and every message to a live node arrives.
void playCalmRound(simulate::Simulation& simulation);

/// Whether the run lost a message that no protocol is expected to send again: one from the client, or one between two
/// nodes that stand for the same original.
bool lostForGood(const Trace& trace);

}  // namespace perdix::test
