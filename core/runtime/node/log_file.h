#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

#include "core/runtime/descriptor.h"

namespace perdix::runtime {

/// One node's log on disk. Throws std::system_error.
class LogFile {
public:
    /// With an empty folder the file has no name, so it vanishes with the process, however that ends.
    LogFile(const std::string& node, const std::filesystem::path& folder);

    /// Appends the records, and returns when they are on the disk.
    void commit(std::string_view records);

    bool isInMemory() const;
    std::uint64_t flushes() const { return flushes_; }
    std::uint64_t bytes() const { return bytes_; }

private:
    /// For messages: its path, or "in FOLDER".
    std::string place_;
    Descriptor file_;
    std::uint64_t flushes_ = 0;
    std::uint64_t bytes_ = 0;
};

}  // namespace perdix::runtime
