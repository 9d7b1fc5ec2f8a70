#pragma once

#include <filesystem>

namespace perdix::runtime {

/// Whether the file is on a file system that is known to belong to this machine alone, and not to a network.
bool isOnLocalDisk(const std::filesystem::path& file);

}  // namespace perdix::runtime
