#pragma once

#include <map>
#include <variant>

#include "core/language/diagnostic.h"
#include "core/language/limits.h"
#include "core/language/syntax.h"

namespace perdix::exchange::molly {

/// A rule or a fact as it was written. Each atom's first argument is its location, and a message has no destination
/// but that.
struct Clause {
    Rule rule;
    /// `fact("a")@3`.
    std::optional<std::int64_t> tick;
    /// By their positions in the body: `fact(X)@1`.
    std::map<std::size_t, std::int64_t> pastAtoms;

    bool isFact() const { return rule.body.empty(); }
};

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
