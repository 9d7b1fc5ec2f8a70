#pragma once

#include "core/exchange/import_options.h"
#include "core/exchange/molly/parser.h"

namespace perdix::exchange::molly {

/// A program in rounds, with every rule. A rule that does not pass the checker is an error, since a verdict on the
/// others would be one on another protocol. `nodes` are those that were given, or else the locations of the facts.
Outcome<std::string> importInLockstep(const std::vector<Statement>& statements, std::vector<std::string> nodes,
                                      const ImportOptions& options);

}  // namespace perdix::exchange::molly
