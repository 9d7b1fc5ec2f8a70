// This machine's processor, and how much of it this process may use.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

namespace perdix::deploy {

/// The line in which the system names it. Empty if it does not.
std::string processorModel();

/// The hardware threads that this process may run on, by their numbers.
std::vector<std::uint32_t> allowedThreads();

/// The cores that the threads are on, each by the number of its first thread. Two threads of one core do little more
/// than one. `root` is where `/proc` and `/sys` are.
std::vector<std::uint32_t> coresOf(const std::vector<std::uint32_t>& threads, const std::filesystem::path& root = "/");

/// The number of those cores, or less if this process's control group, or one above it, has a lower quota.
double usableCores(const std::vector<std::uint32_t>& threads = allowedThreads(),
                   const std::filesystem::path& root = "/");

}  // namespace perdix::deploy
