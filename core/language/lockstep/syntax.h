// A program whose nodes tick together, in rounds. It has no components: a fact names its node in an attribute, so a
// body can join the facts of several nodes.
#pragma once

#include <map>

#include "core/language/syntax.h"

namespace perdix::language {

/// `crash(Observer, Node, Time)` lists the crashes of a run.
inline constexpr std::string_view crashName = "crash";
/// The assertions: a goal that is in `pre` at the end must be in `post` too.
inline constexpr std::string_view preName = "pre";
inline constexpr std::string_view postName = "post";

/// A rule or a fact as it was written. A message has no destination but the first argument of its head.
struct Clause {
    Rule rule;
    /// `fact("a")@3`.
    std::optional<std::int64_t> tick;
    /// By their positions in the body: `fact(X)@1`.
    std::map<std::size_t, std::int64_t> pastAtoms;

    bool isFact() const { return rule.body.empty(); }
};

struct LockstepSyntax {
    /// These three are of the `.lockstep` line.
    std::vector<std::string> nodes;
    Comments comments;
    SourceRange range;

    std::vector<Declaration> declarations;
    std::vector<Clause> clauses;
    std::vector<std::string> closingComments;
};

}  // namespace perdix::language
