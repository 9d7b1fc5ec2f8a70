#pragma once

#include <filesystem>

namespace perdix::deploy {

/// A new folder among the scratch files, which only this user can enter. It goes with this object, contents and all.
class PrivateFolder {
public:
    /// Tells a node's process the path of the one that its parent holds for it.
    static constexpr const char* variable = "PERDIX_NODE_FOLDER";

    /// Throws std::system_error.
    PrivateFolder();
    /// Makes it within another folder.
    explicit PrivateFolder(const std::filesystem::path& parent);
    PrivateFolder(const PrivateFolder&) = delete;
    PrivateFolder& operator=(const PrivateFolder&) = delete;
    ~PrivateFolder();

    const std::filesystem::path& path() const { return path_; }

private:
    std::filesystem::path path_;
};

}  // namespace perdix::deploy
