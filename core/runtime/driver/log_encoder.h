#pragma once

#include <string>
#include <string_view>

#include "core/engine/executable.h"
#include "core/engine/heap.h"
#include "core/runtime/wire/bytes.h"

namespace perdix::runtime {

bool hasLog(const Component& component);

/// Turns one node's `.log` facts into the records of its log: one a line, spelt as in a program.
class LogEncoder {
public:
    explicit LogEncoder(const Executable& executable);

    void add(RelationId relation, Row row, const engine::Heap& heap);
    /// The records that were added since the last call. They are valid until the next `add`.
    std::string_view takeRecords();

private:
    void addWord(Word word, TypeKind kind, const engine::Heap& heap);

    const Executable& executable_;
    IdVector<NodeId, std::string> addresses_;
    ByteQueue records_;
};

}  // namespace perdix::runtime
