// Which files must never be replaced: those that are being read, and workspaces.
#pragma once

#include <array>
#include <filesystem>
#include <string>

#include "core/language/files.h"

namespace perdix::language {

/// Of the files that SQLite keeps beside a workspace, and replaces or deletes at will.
inline constexpr auto journalEndings = std::to_array<std::string_view>({"-journal", "-wal", "-shm"});

/// The absolute path of the file that a write would reach, through any symbolic links. That file need not exist.
std::filesystem::path targetOf(const std::filesystem::path& path);

/// An error if the path leads to one of the inputs, to a workspace, or to a workspace's journal.
[[nodiscard]] Diagnostics checkReplaceable(const std::filesystem::path& path, const Paths& inputs);

/// Keeps one command from replacing what it reads, and from writing two things to one file.
///
/// A command reserves its outputs when it starts, before it knows all its inputs. From then on, `readSource` refuses a
/// reserved file, so that the command ends before its long work begins. And `writeFile` refuses every file that has
/// been read. This holds on all threads, for as long as the guard lives. A process has at most one.
class FileGuard {
public:
    FileGuard();
    FileGuard(const FileGuard&) = delete;
    FileGuard& operator=(const FileGuard&) = delete;
    ~FileGuard();

    /// These return the errors. Without a guard, they do nothing.
    [[nodiscard]] static Diagnostics reserveFile(const std::filesystem::path& path);
    /// Reserves every name in the folder that has one of these endings. The folder need not exist yet.
    [[nodiscard]] static Diagnostics reserveFolder(const std::filesystem::path& folder,
                                                   std::vector<std::string> endings);
    [[nodiscard]] static Diagnostics admitInput(const std::filesystem::path& path);

    /// The files that have been admitted.
    static Paths inputs();
};

}  // namespace perdix::language
