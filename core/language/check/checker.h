#pragma once

#include "core/language/checked_program.h"
#include "core/language/diagnostic.h"
#include "core/language/parse/parser.h"

namespace perdix::language {

/// Resolves names, infers types, and reports every error, those of the parser included. The caller gives the
/// result its uids.
Outcome<CheckedProgram> checkProgram(ParsedProgram parsed, const Limits& limits);

}  // namespace perdix::language
