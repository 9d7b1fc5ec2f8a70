// Tells a workspace from any other file, and brings an older one up to date.
#pragma once

#include <array>
#include <span>

#include "core/workspace/database.h"

namespace perdix::workspace {

/// "Prdx".
inline constexpr std::int64_t workspaceApplicationId = 0x50726478;

/// Script `n` turns format version `n` into `n + 1`, and version 0 is an empty file.
using Migrations = std::span<const char* const>;

/// A released script never changes: a new format is one more.
Migrations workspaceMigrations();

/// Creates or migrates the file, wholly or not at all. A foreign, damaged or newer one is refused, and not written to.
Database openWorkspace(const std::filesystem::path& path, Migrations migrations = workspaceMigrations());

/// Where SQLite keeps a transaction that is not yet wholly in the file: the rollback journal, and the write-ahead log.
std::array<std::filesystem::path, 2> journalsOf(const std::filesystem::path& workspace);

}  // namespace perdix::workspace
