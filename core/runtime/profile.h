// Where each node's work went while one load was measured. Every figure is a total over that window.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/runtime/clock.h"

namespace perdix {

struct RuleProfile {
    std::uint64_t runs = 0;
    /// The facts that it derived.
    std::uint64_t facts = 0;
    /// CPU time.
    Seconds time{};
};

/// One direction of a channel. A bundle counts as one fact.
struct Traffic {
    std::uint64_t facts = 0;
    std::uint64_t bytes = 0;
    /// Reads or writes. One call can carry several channels, which then share it by their bytes. What a node sends to
    /// itself takes none.
    double calls = 0;
};

struct ChannelProfile {
    /// The relation that is sent; for a bundle, its `…Sealed` relation.
    std::string channel;
    Traffic in;
    Traffic out;
};

/// The parts add up to all the CPU time that the node used.
struct CpuSplit {
    /// The sum of the rules' times.
    Seconds rules{};
    /// Decoding messages, and handing them to the engine.
    Seconds receiving{};
    /// System calls: writing, reading, falling asleep and waking, and flushing the log.
    Seconds system{};
    /// The engine's work between rules, and whatever else is left.
    Seconds other{};

    Seconds total() const { return rules + receiving + system + other; }
};

struct NodeProfile {
    /// `leader[0]`, or `collector[0][3]` for a partition.
    std::string node;
    std::string component;
    CpuSplit cpu;
    /// One for each of the component's rules, in their order in the program that was run.
    std::vector<RuleProfile> rules;
    /// Those that carried something.
    std::vector<ChannelProfile> channels;
    std::uint64_t ticks = 0;
    /// System calls that moved bytes.
    std::uint64_t reads = 0;
    std::uint64_t writes = 0;
    std::uint64_t logFlushes = 0;
    std::uint64_t logBytes = 0;
};

struct Profile {
    /// Answered in the window. Dividing by it gives costs for each command.
    std::uint64_t commands = 0;
    /// In the order of `LoadPoint::nodes`, but without those that were killed or did not report.
    std::vector<NodeProfile> nodes;
};

}  // namespace perdix
