#pragma once

#include <filesystem>
#include <optional>

namespace perdix {

/// The folder for a run's logs: the one that the user wants them kept in, or else a scratch folder that goes with this
/// object. Open files outlive their folder, so it can go as soon as the nodes are ready, and then not even SIGKILL
/// leaves anything behind.
class LogFolder {
public:
    /// Throws std::system_error.
    explicit LogFolder(const std::optional<std::filesystem::path>& toKeep);
    LogFolder(const LogFolder&) = delete;
    LogFolder& operator=(const LogFolder&) = delete;
    ~LogFolder();

    const std::filesystem::path& path() const { return path_; }
    /// Then flushing costs nothing, which flatters a program that logs.
    bool isInMemory() const;

private:
    std::filesystem::path path_;
    bool scratch_;
};

}  // namespace perdix
