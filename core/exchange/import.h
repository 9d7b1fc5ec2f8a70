// Programs in other dialects of Dedalus. The result passes the checker, and whatever could not be carried over has a
// comment in it, and a warning at its place in the foreign file.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "core/exchange/import_options.h"
#include "core/language/diagnostic.h"

namespace perdix::exchange {

/// `SENT=RECEIVED` and `COMPONENT=N`.
Outcome<Connection> parseConnection(std::string_view text);
Outcome<InstanceCount> parseInstanceCount(std::string_view text, const Limits& limits = defaultLimits());

/// Unset for our own language, and for a text that shows no sign of any.
std::optional<Dialect> guessDialect(const SourcePtr& source);

struct ForeignFiles {
    std::vector<SourcePtr> sources;
    /// Unset if none was named, and no file shows one.
    std::optional<Dialect> dialect;
};

/// Reads each file once, so it may be a pipe. A folder stands for its Rust files. Without a dialect, the first file
/// that shows one decides.
Outcome<ForeignFiles> readForeignFiles(const std::vector<std::filesystem::path>& paths, std::optional<Dialect> dialect,
                                       const Limits& limits = defaultLimits());

/// These give the text of a `.ded` file.
Outcome<std::string> importProgram(const std::vector<SourcePtr>& sources, const ImportOptions& options);
Outcome<std::string> importFiles(const std::vector<std::filesystem::path>& paths, const ImportOptions& options);

}  // namespace perdix::exchange
