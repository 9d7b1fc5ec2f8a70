// A row on the wire is its columns in order: an integer in 8 bytes, an address as its NodeId in 4, and anything else as
// a length in 4 and the bytes that a Heap holds. A frame holds one row or more, and exactly one if rows have no
// columns.
#pragma once

#include <vector>

#include "core/engine/executable.h"
#include "core/engine/heap.h"
#include "core/runtime/wire/frame.h"

namespace perdix::runtime {

/// The frame's channel. Throws WireError if there is none such.
const Channel& channelOf(const Frame& frame, const Executable& executable);

/// Calls `takeRow` with a reader until it has taken the whole payload, and returns the number of calls.
template <class TakeRow>
std::size_t forEachRow(const Frame& frame, TakeRow takeRow) {
    ByteReader reader(frame.payload);
    takeRow(reader);
    if (reader.rest().size() == frame.payload.size()) reader.expectEnd();
    std::size_t rows = 1;
    for (; !reader.rest().empty(); ++rows) takeRow(reader);
    return rows;
}

/// Turns one channel's rows from words into bytes, and back.
class RowCodec {
public:
    RowCodec(const Channel& channel, const Deployment& deployment);

    std::size_t width() const { return columns_.size(); }
    /// Those that live in a heap.
    std::size_t valuesInRow() const { return heapColumns_.size(); }

    std::size_t sizeOf(Row row, const engine::Heap& heap) const {
        std::size_t size = fixedSize_;
        for (const std::size_t column : heapColumns_) size += heap.bytes(row[column]).size();
        return size;
    }

    /// Fills `sizeOf` bytes.
    void write(char* out, Row row, const engine::Heap& heap) const {
        const Word* word = row.data();
        for (const TypeKind kind : columns_) {
            if (kind == TypeKind::Integer) {
                out = putNumber(out, *word);
            } else if (kind == TypeKind::Address) {
                out = putNumber(out, static_cast<std::uint32_t>(*word));
            } else {
                const std::string_view bytes = heap.bytes(*word);
                out = putBytes(putNumber(out, static_cast<std::uint32_t>(bytes.size())), bytes);
            }
            ++word;
        }
    }

    /// Fills `width` words. Throws WireError unless the reader starts with a row.
    void read(ByteReader& reader, engine::Heap& heap, Word* word) const {
        for (const TypeKind kind : columns_) {
            if (kind == TypeKind::Integer) {
                *word = reader.get<Word>();
            } else if (kind == TypeKind::Address) {
                *word = reader.get<std::uint32_t>();
                if (!deployment_->isAddress(*word)) throwWireError("a message holds an address that is not in the run");
            } else {
                *word = heap.intern(reader.getString());
            }
            ++word;
        }
    }

private:
    std::vector<TypeKind> columns_;
    std::vector<std::size_t> heapColumns_;
    std::size_t fixedSize_ = 0;
    const Deployment* deployment_;
};

/// Takes one column's bytes as they are, with their length if they have one.
inline std::string_view takeColumn(ByteReader& reader, TypeKind kind) {
    if (kind == TypeKind::Integer) return reader.take(sizeof(Word));
    const std::size_t length = livesInHeap(kind) ? ByteReader(reader).get<std::uint32_t>() : 0;
    return reader.take(sizeof(std::uint32_t) + length);
}

std::size_t rowsIn(const Frame& frame, const Channel& channel);

/// Readies the heap for the values in the frame's rows.
void prefetchValues(const Frame& frame, const Channel& channel, const engine::Heap& heap);

/// The length of the fewest first rows that make up `wanted` bytes, which is less than the payload's.
std::size_t lengthOfFirstRows(const Frame& frame, const Channel& channel, std::size_t wanted);

/// The slow way, for clients, which have no heap.
void appendValue(ByteQueue& out, const Value& value, const Deployment& deployment);
/// Takes one row, in place of the values that are there.
void takeValues(ByteReader& reader, const Channel& channel, const Deployment& deployment, std::vector<Value>& values);
/// Takes one row, and gives its fact, or all that its bundle holds.
std::vector<Fact> takeFacts(ByteReader& reader, ChannelId channel, const Executable& executable);
/// A fact for each row, or all that its bundles hold.
std::vector<Fact> readFacts(const Frame& frame, const Executable& executable);

}  // namespace perdix::runtime
