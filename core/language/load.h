#pragma once

#include <filesystem>

#include "core/language/checked_program.h"
#include "core/language/diagnostic.h"

namespace perdix {

/// Parses and checks a program, with the files that it includes, and reports all errors at once.
Outcome<ProgramPtr> loadProgram(const SourcePtr& source, const Limits& limits);
Outcome<ProgramPtr> loadProgramFile(const std::filesystem::path& path, const Limits& limits);
/// The same with other values for parameters. A setting for a name that is no parameter has no effect.
Outcome<ProgramPtr> loadProgram(const SourcePtr& source, const Limits& limits, const ParameterSettings& settings);
Outcome<ProgramPtr> loadProgramFile(const std::filesystem::path& path, const Limits& limits,
                                    const ParameterSettings& settings);
/// The same with the default limits.
Outcome<ProgramPtr> loadProgram(const SourcePtr& source);
Outcome<ProgramPtr> loadProgramFile(const std::filesystem::path& path);

}  // namespace perdix
