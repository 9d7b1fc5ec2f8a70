#pragma once

#include <string>

#include "core/runtime/descriptor.h"

namespace perdix::deploy {

/// A file in memory, for passing bytes between processes. Unlike a pipe it takes any amount before it is read, and
/// unlike a temporary file it leaves nothing behind.
class MemoryFile {
public:
    /// The name shows only in lists of open files. Throws std::system_error, with `failure` as its message.
    MemoryFile(const char* name, const std::string& failure);

    const runtime::Descriptor& descriptor() const { return descriptor_; }
    /// Where another process of this user can open it, for as long as this object lasts.
    std::string path() const;

private:
    runtime::Descriptor descriptor_;
};

}  // namespace perdix::deploy
