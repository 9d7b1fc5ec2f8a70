// What may go wrong in rounds. The faults of a run decide all else about it, so they are its schedule.
#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "core/language/lockstep/program.h"

namespace perdix::simulate::lockstep {

/// Counts from 1.
using Time = int;
/// The most rounds that a run may have.
inline constexpr Time latestEnd = 10'000;

struct Bounds {
    Time end = 1;
    /// Links may lose the messages that are sent before this time.
    Time lossUntil = 0;
    int crashes = 0;

    /// What is sent at the end never arrives, so it cannot be lost either.
    bool mayLoseAt(Time time) const { return time < lossUntil && time < end; }
};

/// The way from one node to another, at one time.
struct Link {
    Time time = 1;
    std::string from;
    std::string to;

    std::strong_ordering operator<=>(const Link&) const = default;
};

struct Faults {
    std::set<Link> losses;
    /// For each node that crashes, the time at which it does.
    std::map<std::string, Time> crashes;

    std::size_t size() const { return losses.size() + crashes.size(); }
    /// Whether the sender has crashed by then. What a node sends to itself still arrives.
    bool silences(const Link& link) const;
    bool cuts(const Link& link) const { return losses.contains(link) || silences(link); }
};

/// A node's name as a program spells it.
std::string spellNode(const std::string& node);

Faults randomFaults(const std::vector<std::string>& nodes, const Bounds& bounds, std::uint64_t seed);

/// A line for each fault, in the order of time: `lose "a" to "b" at 1`, or `crash "a" at 2`.
std::string printFaults(const Faults& faults, Time end);
Outcome<Faults> parseFaults(const SourcePtr& text, const language::LockstepProgram& program, Time end);

}  // namespace perdix::simulate::lockstep
