#include "core/language/check/checker.h"

#include "core/language/check/checks.h"
#include "core/language/check/strata.h"
#include "core/language/limits.h"

namespace perdix::language {

Outcome<CheckedProgram> checkProgram(ParsedProgram parsed, const Limits& limits) {
    if (parsed.abandoned) return {std::nullopt, std::move(parsed.diagnostics)};
    CheckedProgram program{.syntax = std::move(parsed.program), .limits = limits};
    Diagnostics diagnostics = std::move(parsed.diagnostics);
    resolveNames(program, parsed.doubtfulNames, diagnostics);
    checkDirectives(program, diagnostics);
    checkClientInputs(program, diagnostics);
    checkRules(program, diagnostics);
    inferTypes(program, diagnostics);
    checkStratification(program.syntax.statics, false, diagnostics);
    for (const Component& component : program.syntax.components) checkStratification(component, true, diagnostics);
    checkStratification(program.syntax.observer, false, diagnostics);
    sortByPlace(diagnostics);
    limits.keepFirstDiagnostics(diagnostics);
    if (hasErrors(diagnostics)) return {std::nullopt, std::move(diagnostics)};
    return {std::move(program), std::move(diagnostics)};
}

}  // namespace perdix::language
