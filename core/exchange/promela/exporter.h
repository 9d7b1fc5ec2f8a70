// Writes a program's scenario and safety properties as a model for SPIN. That is a second opinion on `verify`, so it
// translates the rules themselves, and uses nothing of the checker. `model.h` shows the idea.
#pragma once

#include <string>

#include "core/exchange/promela/bounds.h"
#include "core/language/checked_program.h"

namespace perdix::exchange::promela {

/// Warns of each property that the model does not check, and if the model is cut off. There is no model if it would be
/// too large, if the program reads the tick's number, or if a node cannot restart.
Outcome<std::string> exportModel(const ProgramPtr& program, const Bounds& bounds);

}  // namespace perdix::exchange::promela
