// The passes of the checker, in the order in which they run. Each passes over what an earlier one left unresolved.
#pragma once

#include "core/language/checked_program.h"
#include "core/language/diagnostic.h"
#include "core/language/terms.h"

namespace perdix::language {

/// Fills in the program's relations, and the meaning of each atom.
void resolveNames(CheckedProgram& program, const Names& doubtfulNames, Diagnostics& diagnostics);
/// Components and declarations.
void checkDirectives(const CheckedProgram& program, Diagnostics& diagnostics);
/// The workloads and the scenario.
void checkClientInputs(CheckedProgram& program, Diagnostics& diagnostics);
/// What may stand where in a rule, and that its variables are bound.
void checkRules(const CheckedProgram& program, Diagnostics& diagnostics);
/// Fills in the types of attributes and variables.
void inferTypes(CheckedProgram& program, Diagnostics& diagnostics);

/// Reports an address that is no node of the program, and none of so many clients.
void checkAddress(const Program& program, const Address& address, const SourceRange& range, Diagnostics& diagnostics,
                  int clients = 1);

/// They may have been pasted, or be meant, so the string keeps them.
void warnOfLigatures(const Value& value, const SourceRange& range, Diagnostics& diagnostics);

}  // namespace perdix::language
