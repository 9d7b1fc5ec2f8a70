// Bounds on firings that are given by the name of a timer.
#pragma once

#include <map>

#include "core/language/checked_program.h"
#include "core/language/terms.h"

namespace perdix::simulate {

/// A program may be null.
Names timerNamesOf(const std::vector<ProgramPtr>& programs);
/// An error message if one of the names is that of no timer of the programs.
std::optional<std::string> objectionToTimers(const std::map<std::string, int>& firings,
                                             const std::vector<ProgramPtr>& programs);

}  // namespace perdix::simulate
