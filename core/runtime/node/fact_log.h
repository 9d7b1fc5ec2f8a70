#pragma once

#include <filesystem>
#include <string>

#include "core/engine/executable.h"
#include "core/engine/heap.h"
#include "core/runtime/descriptor.h"
#include "core/runtime/wire/bytes.h"

namespace perdix {

bool hasLog(const Component& component);

/// One node's `.log` facts on disk, one a line, spelt as in a program. Throws std::system_error.
class FactLog {
public:
    /// With an empty folder the file has no name, so it vanishes with the process, however that ends.
    FactLog(const Executable& executable, NodeId node, const std::filesystem::path& folder);

    void add(RelationId relation, Row row, const Heap& heap);
    /// Returns when all that was added is on the disk.
    void commit();

    bool isInMemory() const;
    std::uint64_t flushes() const { return flushes_; }
    std::uint64_t bytes() const { return bytes_; }

private:
    void addWord(Word word, TypeKind kind, const Heap& heap);

    const Executable& executable_;
    /// For messages: its path, or "in FOLDER".
    std::string place_;
    Descriptor file_;
    IdVector<NodeId, std::string> addresses_;
    ByteQueue pending_;
    std::uint64_t flushes_ = 0;
    std::uint64_t bytes_ = 0;
};

}  // namespace perdix
