#include "core/cluster/net/rows.h"

#include "core/engine/encoding.h"

namespace perdix {
namespace {

void appendWord(ByteQueue& out, Word word, TypeKind kind, const Heap& heap) {
    switch (kind) {
    case TypeKind::Integer: return out.put(word);
    case TypeKind::Address: return out.put(static_cast<std::uint32_t>(word));
    default: return out.putString(heap.bytes(word));
    }
}

Word readAddress(ByteReader& reader, const Deployment& deployment) {
    const auto index = reader.get<std::uint32_t>();
    if (index >= deployment.nodes().size()) throw WireError("a message holds an address that is not in the run");
    return index;
}

}  // namespace

const Channel& channelOf(const Frame& frame, const Executable& executable) {
    if (frame.channel.index >= executable.channels().size()) throw WireError("a message is of no known channel");
    return executable.channels()[frame.channel];
}

void appendRow(ByteQueue& out, Row row, const std::vector<TypeKind>& columns, const Heap& heap) {
    for (std::size_t column = 0; column < columns.size(); ++column) appendWord(out, row[column], columns[column], heap);
}

void readRow(const Frame& frame, const Executable& executable, Heap& heap, std::vector<Word>& words) {
    const std::vector<TypeKind>& columns = channelOf(frame, executable).columns;
    ByteReader reader(frame.payload);
    words.resize(columns.size());
    for (std::size_t column = 0; column < columns.size(); ++column) {
        switch (columns[column]) {
        case TypeKind::Integer: words[column] = reader.get<Word>(); break;
        case TypeKind::Address: words[column] = readAddress(reader, executable.deployment()); break;
        default: words[column] = heap.intern(reader.getString());
        }
    }
    reader.expectEnd();
}

std::string_view takeColumn(ByteReader& reader, TypeKind kind) {
    if (kind == TypeKind::Integer) return reader.take(sizeof(Word));
    const std::size_t length = livesInHeap(kind) ? ByteReader(reader).get<std::uint32_t>() : 0;
    return reader.take(sizeof(std::uint32_t) + length);
}

void appendValue(ByteQueue& out, const Value& value, const Deployment& deployment) {
    Heap heap;
    appendWord(out, toWord(value, deployment, heap), kindOf(value), heap);
}

std::vector<Fact> readFacts(const Frame& frame, const Executable& executable) {
    Heap heap;
    std::vector<Word> words;
    readRow(frame, executable, heap, words);
    return executable.factsOf(frame.channel,
                              toValues(words, channelOf(frame, executable).columns, executable.deployment(), heap));
}

}  // namespace perdix
