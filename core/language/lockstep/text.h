// The text of a program in rounds.
#pragma once

#include "core/language/diagnostic.h"
#include "core/language/limits.h"
#include "core/language/lockstep/syntax.h"

namespace perdix::language {

/// Whether the first statement is `.lockstep`.
bool isLockstep(std::string_view text);

Outcome<LockstepSyntax> parseLockstep(const SourcePtr& source, const Limits& limits);

/// With its comments. The text parses to the same program.
std::string printLockstep(const LockstepSyntax& syntax);

}  // namespace perdix::language
