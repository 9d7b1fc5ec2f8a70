#pragma once

#include <filesystem>
#include <string_view>

#include "core/language/diagnostic.h"
#include "core/language/limits.h"

namespace perdix::language {

/// Reads a user's text file as UTF-8 with `\n` line ends. See `decodeText`.
Outcome<SourcePtr> readSource(const std::filesystem::path& path, const Limits& limits = defaultLimits());

/// Replaces the file in one step, so that a failure leaves what was there. Returns the errors.
[[nodiscard]] Diagnostics writeFile(const std::filesystem::path& path, std::string_view content);

/// The same for text that the user edits. A file keeps its encoding and line ends, as long as they can hold the text.
[[nodiscard]] Diagnostics saveText(const std::filesystem::path& path, std::string_view text);

}  // namespace perdix::language
