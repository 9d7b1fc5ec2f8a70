// The files that a program includes, as a value that can be kept after the files themselves have changed.
#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <string>

#include "core/language/diagnostic.h"

namespace perdix {
struct CheckedProgram;
}  // namespace perdix

namespace perdix::language {

struct IncludeFence;

/// The text of each file that is included, directly or not. A path is relative to the main file's folder, unless the
/// program gives an absolute one.
using IncludedFiles = std::map<std::filesystem::path, std::string>;

/// Those that can be read now. The program may have errors.
IncludedFiles filesIncludedBy(const SourcePtr& source);

/// Like `loadProgram`. It takes an included file from `files` if it is there, and otherwise reads it. Afterwards
/// `files` has exactly those that the program includes.
Outcome<std::shared_ptr<const CheckedProgram>> loadWithIncludes(const SourcePtr& source, IncludedFiles& files);

/// Like `loadProgram`, but to include a file beyond the fence is an error.
Outcome<std::shared_ptr<const CheckedProgram>> loadWithin(const IncludeFence& fence, const SourcePtr& source);

/// A text that means today what the source meant when it included the kept files. That is its own text if none of them
/// has changed, and otherwise the whole program as one file.
std::string textIndependentOfChanges(const SourcePtr& source, const IncludedFiles& kept);

}  // namespace perdix::language
