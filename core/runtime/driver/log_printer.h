#pragma once

#include <string>
#include <string_view>

#include "core/engine/executable.h"
#include "core/engine/heap.h"
#include "core/runtime/wire/bytes.h"

namespace perdix::runtime {

/// Turns one node's `.log` facts into text that people can read: one a line, spelt as in a program.
class LogPrinter {
public:
    explicit LogPrinter(const Executable& executable);

    void add(RelationId relation, Row row, const engine::Heap& heap);
    /// The lines that were added since the last call. They are valid until the next `add`.
    std::string_view takeLines();

private:
    void addWord(Word word, TypeKind kind, const engine::Heap& heap);

    const Executable& executable_;
    IdVector<NodeId, std::string> addresses_;
    ByteQueue lines_;
};

}  // namespace perdix::runtime
