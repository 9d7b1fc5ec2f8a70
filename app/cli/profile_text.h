#pragma once

#include <string>

#include "core/language/checked_program.h"
#include "core/measure/measurement.h"

namespace perdix::cli {

/// Costs for each command: a table of the nodes, and for each component one of its rules and one of its channels.
/// The point must have answered a command.
std::string tabulateProfile(const LoadPoint& point, const CheckedProgram& program);

}  // namespace perdix::cli
