#pragma once

#include "core/language/checked_program.h"
#include "core/language/diagnostic.h"
#include "core/language/parse/parser.h"

namespace perdix {

/// Resolves names, infers types, and reports every error, those of the parser included.
Outcome<ProgramPtr> checkProgram(ParsedProgram parsed);

}  // namespace perdix
