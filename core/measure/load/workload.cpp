#include "core/measure/load/workload.h"

#include <algorithm>

#include "core/language/terms.h"
#include "core/runtime/wire/rows.h"

namespace perdix::measure {

Workload::Workload(const Executable& executable, std::uint64_t seed)
    : executable_(executable), seed_(SplitMix(seed)()), readings_(executable.channels().size()) {
    std::uint64_t weights = 0;
    for (const ClientInput* syntax : workloadsOf(executable.program().syntax)) {
        const auto position = static_cast<std::uint32_t>(lines_.size());
        WorkloadLine& line = *lines_.emplace_back(std::make_unique<WorkloadLine>(executable, *syntax, seed));
        weights += static_cast<std::uint64_t>(syntax->weight);
        weightsUpTo_.push_back(weights);
        tracksCommands_ = tracksCommands_ || line.tracksCommands();
        for (const WorkloadLine::Ending& ending : line.endings())
            readings_[ending.channel].push_back({position, &line, &ending});
    }
}

std::size_t Workload::drawPosition(CommandId command) const {
    const std::uint64_t lot = SplitMix(seed_ + static_cast<std::uint64_t>(command))() % weightsUpTo_.back();
    return static_cast<std::size_t>(std::ranges::upper_bound(weightsUpTo_, lot) - weightsUpTo_.begin());
}

const Workload::Replies& Workload::readReplies(const runtime::Frame& frame) {
    replies_.matched.clear();
    replies_.strays = 0;
    if (!runtime::channelOf(frame, executable_).bundle) {
        readRows(frame);
        return replies_;
    }
    const CheckedProgram& program = executable_.program();
    for (const Fact& fact : runtime::readFacts(frame, executable_)) {
        const auto awaited = std::ranges::find_if(readings_, [&](const std::vector<Reading>& readings) {
            return !readings.empty() && program.relations[readings.front().ending->relation].name == fact.relation;
        });
        if (awaited == readings_.end()) continue;
        runtime::ByteQueue row;
        for (const Value& value : fact.values) runtime::appendValue(row, value, executable_.deployment());
        readRows({frame.kind, awaited->front().ending->channel, row.bytes()});
    }
    return replies_;
}

void Workload::readRows(const runtime::Frame& frame) {
    const std::vector<Reading>& readings = readings_[frame.channel];
    if (readings.empty()) return;
    const Reading* only = readings.size() == 1 ? readings.data() : nullptr;
    runtime::forEachRow(frame, [&](runtime::ByteReader& reader) {
        const std::size_t left = reader.rest().size();
        if (only ? take(*only, match(*only, reader)) : readRow(readings, reader)) return;
        noteStray({frame.kind, frame.channel,
                   frame.payload.substr(frame.payload.size() - left, left - reader.rest().size())});
    });
}

void Workload::noteStray(const runtime::Frame& row) {
    ++replies_.strays;
    if (!firstStray_ && row.kind != runtime::FrameKind::Repeat)
        firstStray_ = runtime::readFacts(row, executable_).front();
}

inline CommandId Workload::match(const Reading& reading, runtime::ByteReader& reader) const {
    const CommandId command = reading.line->match(*reading.ending, reader);
    return command <= last() && positionOf(command) == reading.position ? command : noCommand;
}

// An id decides. Without one, the row goes to the oldest command of any line that it fits.
bool Workload::readRow(const std::vector<Reading>& readings, runtime::ByteReader& reader) {
    const runtime::ByteReader start = reader;
    const Reading* best = nullptr;
    CommandId chosen = noCommand;
    for (const Reading& reading : readings) {
        reader = start;
        const CommandId command = match(reading, reader);
        if (command == noCommand || (best && !reading.ending->namesCommand && command >= chosen)) continue;
        best = &reading;
        chosen = command;
        if (reading.ending->namesCommand) break;
    }
    return best && take(*best, chosen);
}

inline bool Workload::take(const Reading& reading, CommandId command) {
    if (command == noCommand) return false;
    if (tracksCommands_) reading.line->close(command);
    // Field by field, since a copy of a whole that was just put together stalls the processor.
    Reply& reply = replies_.matched.emplace_back();
    reply.command = command;
    reply.line = reading.position;
    reply.refuses = reading.ending->refuses;
    return true;
}

}  // namespace perdix::measure
