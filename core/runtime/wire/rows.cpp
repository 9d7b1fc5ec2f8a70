#include "core/runtime/wire/rows.h"

#include <iterator>

#include "core/engine/encoding.h"
#include "core/language/overloaded.h"

namespace perdix::runtime {
namespace {

Value takeValue(ByteReader& reader, TypeKind kind, const Deployment& deployment) {
    if (kind == TypeKind::Integer) return {reader.get<std::int64_t>()};
    if (kind == TypeKind::String) return {std::string(reader.getString())};
    if (kind == TypeKind::Address) {
        const Word address = reader.get<std::uint32_t>();
        if (!deployment.isAddress(address)) throwWireError("a message holds an address that is not in the run");
        return {deployment.addressOf(address)};
    }
    std::optional<Value> compound = engine::decodeValue(reader.getString());
    if (!compound || kindOf(*compound) != kind) throw engine::MalformedValue();
    return std::move(*compound);
}

}  // namespace

const Channel& channelOf(const Frame& frame, const Executable& executable) {
    if (frame.channel.index >= executable.channels().size()) throw WireError("a message is of no known channel");
    return executable.channels()[frame.channel];
}

RowCodec::RowCodec(const Channel& channel, const Deployment& deployment)
    : columns_(channel.columns), deployment_(&deployment) {
    for (std::size_t column = 0; column < columns_.size(); ++column) {
        fixedSize_ += columns_[column] == TypeKind::Integer ? sizeof(Word) : sizeof(std::uint32_t);
        if (livesInHeap(columns_[column])) heapColumns_.push_back(column);
    }
}

std::size_t rowsIn(const Frame& frame, const Channel& channel) {
    return forEachRow(frame, [&](ByteReader& reader) {
        for (const TypeKind kind : channel.columns) takeColumn(reader, kind);
    });
}

void prefetchValues(const Frame& frame, const Channel& channel, const engine::Heap& heap) {
    if (!heap.isLarge() || std::ranges::none_of(channel.columns, livesInHeap)) return;
    forEachRow(frame, [&](ByteReader& reader) {
        for (const TypeKind kind : channel.columns) {
            if (livesInHeap(kind)) {
                heap.prefetch(reader.getString());
            } else {
                takeColumn(reader, kind);
            }
        }
    });
}

std::size_t lengthOfFirstRows(const Frame& frame, const Channel& channel, std::size_t wanted) {
    if (channel.columns.empty()) return frame.payload.size();
    ByteReader reader(frame.payload);
    while (frame.payload.size() - reader.rest().size() < wanted) {
        for (const TypeKind kind : channel.columns) takeColumn(reader, kind);
    }
    return frame.payload.size() - reader.rest().size();
}

void appendValue(ByteQueue& out, const Value& value, const Deployment& deployment) {
    std::visit(
        language::Overloaded{
            [&](std::int64_t number) { out.put(number); },
            [&](const std::string& text) { out.putString(text); },
            [&](const Address& address) { out.put(static_cast<std::uint32_t>(deployment.wordOf(address).value())); },
            [&](const auto& /*compound*/) { out.putString(engine::encodeValue(value)); },
        },
        value.data);
}

void takeValues(ByteReader& reader, const Channel& channel, const Deployment& deployment, std::vector<Value>& values) {
    values.clear();
    for (const TypeKind kind : channel.columns) values.push_back(takeValue(reader, kind, deployment));
}

std::vector<Fact> takeFacts(ByteReader& reader, ChannelId channel, const Executable& executable) {
    std::vector<Value> message;
    takeValues(reader, executable.channels()[channel], executable.deployment(), message);
    return executable.factsOf(channel, message);
}

std::vector<Fact> readFacts(const Frame& frame, const Executable& executable) {
    channelOf(frame, executable);
    std::vector<Fact> facts;
    forEachRow(frame, [&](ByteReader& reader) {
        std::ranges::move(takeFacts(reader, frame.channel, executable), std::back_inserter(facts));
    });
    return facts;
}

}  // namespace perdix::runtime
