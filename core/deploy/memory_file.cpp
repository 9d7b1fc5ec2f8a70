#include "core/deploy/memory_file.h"

#include <fmt/format.h>
#include <sys/mman.h>

namespace perdix::deploy {

MemoryFile::MemoryFile(const char* name, const std::string& failure) : descriptor_(memfd_create(name, MFD_CLOEXEC)) {
    if (!descriptor_.isOpen()) runtime::throwSystemError(failure);
}

std::string MemoryFile::path() const {
    return fmt::format("/proc/{}/fd/{}", getpid(), descriptor_.number());
}

}  // namespace perdix::deploy
