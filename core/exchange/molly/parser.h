#pragma once

#include <variant>

#include "core/language/diagnostic.h"
#include "core/language/limits.h"
#include "core/language/lockstep/syntax.h"

namespace perdix::exchange::molly {

/// Each atom's first argument is its location.
using language::Clause;

/// Comments that belong to no clause, and what is to be said of an include.
struct Aside {
    std::vector<std::string> comments;
    std::optional<Diagnostic> warning;
};

using Statement = std::variant<Clause, Aside>;

/// All statements of the files, each file once, with those of included files in the places of the includes.
std::vector<Statement> parseFiles(const std::vector<SourcePtr>& sources, const Limits& limits,
                                  Diagnostics& diagnostics);

}  // namespace perdix::exchange::molly
