// Tells a workspace from any other file, and brings an older one up to date.
#pragma once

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

}  // namespace perdix::workspace
