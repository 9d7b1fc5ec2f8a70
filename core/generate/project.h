// A program as a CMake project that builds `serve`, with neither Perdix nor Qt.
#pragma once

#include "core/generate/cpp_program.h"
#include "core/language/files.h"

namespace perdix::generate {

/// The program is an expanded one. Throws Failure if it passes a limit.
std::vector<GeneratedFile> projectOf(const ProgramPtr& program);

/// Whether the folder is new, empty, or an earlier export.
bool canHoldProject(const std::filesystem::path& folder);

/// Of an earlier export it replaces only the files that differ, so that the next build is short, and removes those that
/// the new export lacks. It refuses to replace a file that the user has changed. Returns the errors.
[[nodiscard]] Diagnostics exportProject(const ProgramPtr& program, const std::filesystem::path& folder,
                                        const language::Paths& inputs = {});

}  // namespace perdix::generate
