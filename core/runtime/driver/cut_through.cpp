#include "core/runtime/driver/cut_through.h"

#include "core/engine/partition_hash.h"
#include "core/runtime/wire/rows.h"

namespace perdix::runtime {
namespace {

std::uint64_t takeHash(ByteReader& reader, TypeKind kind) {
    if (livesInHeap(kind)) return engine::hashOfBytes(reader.getString());
    return engine::hashOfWord(kind == TypeKind::Integer ? reader.get<Word>() : reader.get<std::uint32_t>());
}

}  // namespace

CutThrough::CutThrough(engine::Route route, const Executable& executable, const IdVector<NodeId, NodeId>& peers)
    : route_(std::move(route)), columns_(executable.channels()[route_.from].columns) {
    for (const NodeId to : route_.destinations)
        targets_.push_back({peers[to], route_.keyColumn ? executable.deployment()[to].partitions : 1});
}

std::size_t CutThrough::forward(const Frame& frame, Outboxes& outboxes) {
    const std::size_t rows = forEachRow(frame, [&](ByteReader& reader) {
        std::string_view row = reader.rest();
        std::uint64_t hash = 0;
        for (std::size_t column = 0; column < columns_.size(); ++column) {
            if (column == route_.keyColumn) {
                hash = takeHash(reader, columns_[column]);
            } else {
                takeColumn(reader, columns_[column]);
            }
        }
        row.remove_suffix(reader.rest().size());
        for (const Target& target : targets_) {
            const NodeId peer(target.first.index + engine::partitionOfHash(hash, target.partitions));
            putBytes(outboxes.to(peer).addRow(FrameKind::Message, route_.to, row.size()), row);
        }
    });
    ++counters_.runs;
    counters_.rows += rows;
    counters_.facts += rows * targets_.size();
    return rows;
}

}  // namespace perdix::runtime
