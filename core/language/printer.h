#pragma once

#include <string>

#include "core/language/checked_program.h"

namespace perdix {

/// One self-contained file, with comments, that loads as the same program.
std::string printProgram(const CheckedProgram& program, Notation notation);

/// These print compact notation, on one line and without comments.
std::string toString(const Term& term);
std::string toString(const Atom& atom);
std::string toString(const Literal& literal);
std::string toString(const Rule& rule);
std::string directiveOf(const Declaration& declaration);
std::string directiveOf(const Component& component);
std::string directiveOf(const ForcedStep& forced);
std::string directiveOf(const DomainClause& clause);
std::string directiveOf(const SafetyProperty& property);
std::string directiveOf(const Parameter& parameter);
std::string workloadDirective(const ClientInput& workload);
std::string sendDirective(const ClientInput& input);

}  // namespace perdix
