#pragma once

#include "core/language/diagnostic.h"
#include "core/language/included_files.h"
#include "core/language/limits.h"
#include "core/language/terms.h"

namespace perdix::language {

struct IncludeFence;

/// The statements that parsed, from the file and those that it includes.
struct ParsedProgram {
    Program program;
    /// What broken statements may have defined. Calling these unknown would only repeat the error.
    Names doubtfulNames;
    Diagnostics diagnostics;
    /// Part of the text was not read, after a fatal error, or in a file that could not be included.
    bool abandoned = false;
    IncludedFiles included;
};

/// An included file that is among the kept ones is not read from the disk.
ParsedProgram parseProgram(const SourcePtr& source, const Limits& limits, const IncludedFiles& kept = {},
                           const ParameterSettings& settings = {}, const IncludeFence* fence = nullptr);

/// Without their dots.
std::vector<std::string> directiveNames();

/// The notation of a text that has no `.notation` line.
Notation guessNotation(std::string_view text);

}  // namespace perdix::language
