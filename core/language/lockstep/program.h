#pragma once

#include "core/language/checked_program.h"
#include "core/language/diagnostic.h"
#include "core/language/lockstep/syntax.h"

namespace perdix::language {

/// A program in rounds that has no errors.
struct LockstepProgram {
    LockstepSyntax syntax;
    /// The same rules as one ordinary component, so that the checker and the engine need to know nothing of rounds.
    /// Nothing runs it as a whole.
    ProgramPtr lowered;
    /// For each clause, its rule in the terms of `lowered`. The literals keep their positions, and `r(x)@1` reads a
    /// relation of its own. A message has its *sender* in `destination`, so that the engine gives it with each head.
    std::vector<Rule> rules;

    /// The first clause that derives the relation, or null.
    const Clause* definitionOf(std::string_view relation) const;
};

using LockstepProgramPtr = std::shared_ptr<const LockstepProgram>;

Outcome<LockstepProgramPtr> checkLockstep(LockstepSyntax syntax, const Limits& limits);
/// Parses and checks.
Outcome<LockstepProgramPtr> loadLockstep(const SourcePtr& source, const Limits& limits = defaultLimits());

}  // namespace perdix::language
