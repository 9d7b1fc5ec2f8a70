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
    runtime::forEachRow(frame, [&](runtime::ByteReader& reader) {
        const std::string_view start = reader.rest();
        if (readRow(readings, reader)) return;
        ++replies_.strays;
        if (firstStray_ || frame.kind == runtime::FrameKind::Repeat) return;
        const std::string_view row = start.substr(0, start.size() - reader.rest().size());
        firstStray_ = runtime::readFacts({frame.kind, frame.channel, row}, executable_).front();
    });
}

// An id decides. Without one, the row goes to the oldest command of any line that it fits.
inline bool Workload::readRow(const std::vector<Reading>& readings, runtime::ByteReader& reader) {
    const runtime::ByteReader start = reader;
    std::optional<Reply> best;
    for (const auto& [position, line, ending] : readings) {
        reader = start;
        const std::optional<CommandId> command = line->match(*ending, reader);
        if (!command || *command < CommandId{1} || *command > last() || positionOf(*command) != position) continue;
        if (ending->namesCommand || !best || *command < best->command) best = {*command, position, ending->refuses};
        if (ending->namesCommand) break;
    }
    if (!best) return false;
    if (tracksCommands_) lines_[best->line]->close(best->command);
    replies_.matched.push_back(*best);
    return true;
}

}  // namespace perdix::measure
