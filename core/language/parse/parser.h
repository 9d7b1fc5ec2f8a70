#pragma once

#include "core/language/diagnostic.h"
#include "core/language/limits.h"
#include "core/language/terms.h"

namespace perdix::language {

/// The statements that parsed, from the file and those that it includes.
struct ParsedProgram {
    Program program;
    /// What broken statements may have defined. Calling these unknown would only repeat the error.
    Names doubtfulNames;
    Diagnostics diagnostics;
    /// The text is past a limit, so part of it was not read.
    bool abandoned = false;
    /// The files that it includes, directly or not.
    std::vector<std::filesystem::path> includes;
};

ParsedProgram parseProgram(const SourcePtr& source, const Limits& limits);

/// Without their dots.
std::vector<std::string> directiveNames();

/// The notation of a text that has no `.notation` line.
Notation guessNotation(std::string_view text);

}  // namespace perdix::language
