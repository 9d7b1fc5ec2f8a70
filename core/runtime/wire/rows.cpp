#include "core/runtime/wire/rows.h"

#include <iterator>

#include "core/engine/encoding.h"
#include "core/language/overloaded.h"

namespace perdix::runtime {

const Channel& channelOf(const Frame& frame, const Executable& executable) {
    if (frame.channel.index >= executable.channels().size()) throw WireError("a message is of no known channel");
    return executable.channels()[frame.channel];
}

RowCodec::RowCodec(const Channel& channel, const Deployment& deployment)
    : columns_(channel.columns), addressCount_(deployment.nodes().size()) {
    for (std::size_t column = 0; column < columns_.size(); ++column) {
        fixedSize_ += columns_[column] == TypeKind::Integer ? sizeof(Word) : sizeof(std::uint32_t);
        if (livesInHeap(columns_[column])) heapColumns_.push_back(column);
    }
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
    std::visit(language::Overloaded{
                   [&](std::int64_t number) { out.put(number); },
                   [&](const std::string& text) { out.putString(text); },
                   [&](const Address& address) { out.put(deployment.find(address).value().index); },
                   [&](const auto& /*compound*/) { out.putString(engine::encodeValue(value)); },
               },
               value.data);
}

std::vector<Fact> readFacts(const Frame& frame, const Executable& executable) {
    const Channel& channel = channelOf(frame, executable);
    const RowCodec codec(channel, executable.deployment());
    engine::Heap heap;
    std::vector<Word> words(codec.width());
    std::vector<Fact> facts;
    forEachRow(frame, [&](ByteReader& reader) {
        codec.read(reader, heap, words.data());
        const std::vector<Value> message = engine::toValues(words, channel.columns, executable.deployment(), heap);
        std::ranges::move(executable.factsOf(frame.channel, message), std::back_inserter(facts));
    });
    return facts;
}

}  // namespace perdix::runtime
