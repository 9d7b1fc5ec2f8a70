#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "core/measure/load/workload_line.h"
#include "core/runtime/wire/frame.h"

namespace perdix::measure {

/// The mix of a program's `.workload` lines. It numbers the commands, and finds the one that a reply ends.
///
/// The line of a command is drawn by the weights, and follows from its id and the seed as its values do.
class Workload {
public:
    Workload(const Executable& executable, std::uint64_t seed);

    CommandId next() {
        ++lastId_;
        if (tracksCommands_) lineOf(last()).open(last());
        return last();
    }
    CommandId last() const { return CommandId{lastId_}; }
    WorkloadLine& lineOf(CommandId command) { return *lines_[positionOf(command)]; }

    struct Reply {
        CommandId command{};
        /// The position of its line in `workloadsOf`.
        std::uint32_t line = 0;
        /// It fits an atom after `else`.
        bool refuses = false;
    };
    /// What a frame's facts of the awaited relations came to.
    struct Replies {
        /// A command occurs as often as it is replied to. Replies without an id go to the oldest that they fit.
        std::vector<Reply> matched;
        std::size_t strays = 0;
    };
    /// Valid until the next call.
    const Replies& readReplies(const runtime::Frame& frame);
    /// The first reply that was right for no command. Repeats are left out.
    const std::optional<Fact>& firstStray() const { return firstStray_; }

private:
    /// One way for a channel's rows to end a command.
    struct Reading {
        std::uint32_t position;
        WorkloadLine* line;
        const WorkloadLine::Ending* ending;
    };

    std::size_t positionOf(CommandId command) const { return lines_.size() == 1 ? 0 : drawPosition(command); }
    std::size_t drawPosition(CommandId command) const;
    void readRows(const runtime::Frame& frame);
    bool readRow(const std::vector<Reading>& readings, runtime::ByteReader& reader);
    /// Only a command of the reading's line that has been sent counts.
    CommandId match(const Reading& reading, runtime::ByteReader& reader) const;
    /// False for `noCommand`.
    bool take(const Reading& reading, CommandId command);
    void noteStray(const runtime::Frame& row);

    const Executable& executable_;
    std::uint64_t seed_;
    std::vector<std::unique_ptr<WorkloadLine>> lines_;
    /// For each line, the sum of its weight and those before it.
    std::vector<std::uint64_t> weightsUpTo_;
    IdVector<ChannelId, std::vector<Reading>> readings_;
    bool tracksCommands_ = false;
    std::int64_t lastId_ = 0;
    Replies replies_;
    std::optional<Fact> firstStray_;
};

}  // namespace perdix::measure
