#pragma once

#include "core/language/checked_program.h"
#include "core/language/diagnostic.h"

namespace perdix::exchange::hydroflow {

/// Rust with one `datalog!` block for each component. What the dialect lacks is written as it is, with a warning.
Outcome<std::string> exportProgram(const CheckedProgram& written);

}  // namespace perdix::exchange::hydroflow
