#include "core/runtime/driver/cut_through.h"

#include <set>

#include "core/engine/partition_hash.h"
#include "core/runtime/wire/rows.h"

namespace perdix::runtime {
namespace {

std::string_view bytesOfColumns(const char* const* edges, std::size_t first, std::size_t end) {
    return {edges[first], static_cast<std::size_t>(edges[end] - edges[first])};
}

Word addressIn(std::string_view column) {
    return ByteReader(column).get<std::uint32_t>();
}

std::uint64_t hashOfColumn(std::string_view column, TypeKind kind) {
    if (livesInHeap(kind)) return engine::hashOfBytes(column.substr(sizeof(std::uint32_t)));
    return engine::hashOfWord(kind == TypeKind::Integer ? ByteReader(column).get<Word>() : addressIn(column));
}

}  // namespace

CutThrough::CutThrough(ChannelId channel, const std::vector<engine::Route>& routes, const Ports& ports)
    : ports_(ports),
      deployment_(ports.executable.deployment()),
      columns_(ports.executable.channels()[channel].columns) {
    for (const engine::Route& route : routes) {
        growth_ += route.sends ? frameHeaderSize : 0;
        for (const Piece& piece : paths_.emplace_back(pathOf(route)).pieces) growth_ += 1 + piece.constant.size();
    }
}

std::string CutThrough::bytesOf(const Value& value) const {
    ByteQueue bytes;
    appendValue(bytes, value, deployment_);
    return std::string(bytes.bytes());
}

CutThrough::Pattern CutThrough::patternOf(const engine::ColumnValues& values) const {
    Pattern pattern;
    for (const auto& [column, value] : values) pattern.emplace_back(column, bytesOf(value));
    return pattern;
}

CutThrough::Path CutThrough::pathOf(const engine::Route& route) const {
    Path path{.route = route, .required = patternOf(route.required)};
    for (const engine::ColumnValues& values : route.excluded) path.excluded.push_back(patternOf(values));
    if (!route.sends) return path;
    if (const auto* address = std::get_if<Value>(&route.sends->destination))
        path.address = deployment_.wordOf(std::get<Address>(address->data)).value();
    path.pieces.emplace_back();
    for (const engine::RouteCell& cell : route.sends->cells) {
        const auto* column = std::get_if<engine::MessageColumn>(&cell);
        if (const Piece& last = path.pieces.back(); last.end > 0 && (!column || column->position != last.end))
            path.pieces.emplace_back();
        Piece& piece = path.pieces.back();
        if (column) {
            piece.first = piece.end > 0 ? piece.first : column->position;
            piece.end = column->position + 1;
        } else {
            piece.constant += bytesOf(std::get<Value>(cell));
        }
    }
    return path;
}

std::size_t CutThrough::findEdges(const Frame& frame) {
    edges_.assign(1, frame.payload.data());
    return forEachRow(frame, [this](ByteReader& reader) {
        for (const TypeKind kind : columns_) {
            const std::string_view column = takeColumn(reader, kind);
            if (kind == TypeKind::Address && !deployment_.isAddress(addressIn(column)))
                throwWireError("a message holds an address that is not in the run");
            edges_.push_back(reader.rest().data());
        }
    });
}

inline bool CutThrough::admits(const Path& path, Edges edges) {
    const auto fits = [edges](const Pattern& pattern) {
        for (const auto& [column, bytes] : pattern) {
            if (bytesOfColumns(edges, column, column + 1) != bytes) return false;
        }
        return true;
    };
    return fits(path.required) && (path.excluded.empty() || std::ranges::none_of(path.excluded, fits));
}

inline Word CutThrough::destinationOf(const Path& path, Edges edges) const {
    const engine::RoutedMessage& message = *path.route.sends;
    const auto* column = std::get_if<engine::MessageColumn>(&message.destination);
    const Word address = column ? addressIn({edges[column->position], sizeof(std::uint32_t)}) : path.address;
    if (!message.keyColumn) return address;
    const std::size_t key = *message.keyColumn;
    return engine::partitionWithHash(address, hashOfColumn(bytesOfColumns(edges, key, key + 1), columns_[key]),
                                     deployment_);
}

inline void CutThrough::send(const Path& path, Edges edges) {
    std::size_t size = 0;
    for (const Piece& piece : path.pieces)
        size += piece.constant.size() + bytesOfColumns(edges, piece.first, piece.end).size();
    const NodeId to(destinationOf(path, edges));
    const ChannelId channel = path.route.sends->channel;
    char* out = deployment_.isOutsideClient(to.index)
                    ? ports_.outboxes.to(ports_.gateway).addAddressedRow(to, channel, size)
                    : ports_.outboxes.to(ports_.peers[to]).addRow(FrameKind::Message, channel, size);
    for (const Piece& piece : path.pieces)
        out = putBytes(putBytes(out, piece.constant), bytesOfColumns(edges, piece.first, piece.end));
}

// Route by route, so that the rows of one channel follow each other, and share their frames.
void CutThrough::forward(const Frame& frame) {
    const std::size_t rows = findEdges(frame);
    for (Path& path : paths_) {
        std::uint64_t facts = 0;
        for (std::size_t row = 0; row < rows; ++row) {
            const Edges edges = &edges_[row * columns_.size()];
            if (!admits(path, edges)) continue;
            ++facts;
            if (path.route.sends) send(path, edges);
        }
        path.facts += facts;
        if (path.route.sends) ports_.facts[path.route.sends->channel].sent += facts;
    }
    ports_.facts[frame.channel].received += rows;
    ++frames_;
    rows_ += rows;
}

void CutThrough::addCountersTo(std::vector<engine::RuleCounters>& rules) const {
    std::set<std::size_t> counted;
    for (const Path& path : paths_) {
        rules[path.route.rule].facts += path.facts;
        if (counted.insert(path.route.rule).second) rules[path.route.rule] += {.runs = frames_, .rows = rows_};
    }
}

}  // namespace perdix::runtime
