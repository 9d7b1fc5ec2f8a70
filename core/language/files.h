// All reading and writing of a user's files goes through here.
#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

#include "core/language/diagnostic.h"
#include "core/language/limits.h"

namespace perdix::language {

using Paths = std::vector<std::filesystem::path>;

/// Reads a user's text file as UTF-8 with `\n` line ends. See `decodeText`.
Outcome<SourcePtr> readSource(const std::filesystem::path& path, const Limits& limits = defaultLimits());

/// Replaces the file in one step, so that a failure leaves what was there. It refuses to replace a workspace, one of
/// the inputs, or a file that a `FileGuard` has seen being read. Returns the errors.
[[nodiscard]] Diagnostics writeFile(const std::filesystem::path& path, std::string_view content,
                                    const Paths& inputs = {});

/// The same for text that the user edits. A file keeps its encoding and line ends, as long as they can hold the text.
[[nodiscard]] Diagnostics saveText(const std::filesystem::path& path, std::string_view text, const Paths& inputs = {});

/// The errors of `writeFile` that can be known before there is anything to write.
[[nodiscard]] Diagnostics checkOutput(const std::filesystem::path& path, const Paths& inputs = {});

/// Makes the name of a new file outlast a loss of power. If it returns false, `errno` says why.
[[nodiscard]] bool syncFolderOf(const std::filesystem::path& file);

/// Makes a write beyond `ulimit -f` an error. Without this, such a write kills the process. Every program calls it.
void ignoreFileSizeSignal();

/// Whether the name ends in the suffix, such as ".ded", in upper or lower case.
bool hasSuffix(const std::filesystem::path& path, std::string_view suffix);

}  // namespace perdix::language
