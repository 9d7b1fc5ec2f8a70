#pragma once

#include "core/language/checked_program.h"
#include "core/language/diagnostic.h"

namespace perdix::editing {

/// The source of a program in another notation. Only the rules of its components change, and a `.notation` line. All
/// else stays byte for byte, included files too; a comment from within a rule moves to the line above it.
Outcome<std::string> respell(const SourcePtr& source, const CheckedProgram& program, Notation notation);

}  // namespace perdix::editing
