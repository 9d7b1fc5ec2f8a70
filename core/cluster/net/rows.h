// A row on the wire is its columns in order: an integer in 8 bytes, an address as its NodeId in 4, and anything else as
// a length in 4 and the bytes that a Heap holds.
#pragma once

#include <vector>

#include "core/cluster/net/frame.h"
#include "core/engine/executable.h"
#include "core/engine/heap.h"

namespace perdix {

/// The frame's channel. Throws WireError if there is none such.
const Channel& channelOf(const Frame& frame, const Executable& executable);

void appendRow(ByteQueue& out, Row row, const std::vector<TypeKind>& columns, const Heap& heap);
/// Replaces the words with the frame's row. Throws WireError unless the payload is exactly one row of its channel.
void readRow(const Frame& frame, const Executable& executable, Heap& heap, std::vector<Word>& words);
/// Takes one column's bytes as they are, with their length if they have one.
std::string_view takeColumn(ByteReader& reader, TypeKind kind);

/// The slow way, for clients, which have no heap.
void appendValue(ByteQueue& out, const Value& value, const Deployment& deployment);
/// One fact, or all that a bundle holds.
std::vector<Fact> readFacts(const Frame& frame, const Executable& executable);

}  // namespace perdix
