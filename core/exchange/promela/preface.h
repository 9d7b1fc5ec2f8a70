#pragma once

#include <string>

#include "core/exchange/promela/bounds.h"
#include "core/exchange/promela/model.h"
#include "core/language/checked_program.h"

namespace perdix::exchange::promela {

/// The comment at the top of a model. It says how to run the model, what that checks, and what it does not.
std::string prefaceOf(const CheckedProgram& program, const Model& model, const Bounds& bounds,
                      const Diagnostics& warnings, std::size_t stateBytes);

}  // namespace perdix::exchange::promela
