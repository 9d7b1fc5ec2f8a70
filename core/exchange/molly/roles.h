// What each relation of a Molly program is for.
#pragma once

#include "core/exchange/molly/parser.h"
#include "core/language/terms.h"

namespace perdix::exchange::molly {

using language::crashName;

struct Roles {
    /// `pre`, `post`, `good`, and what only feeds them.
    Names assertions;
    /// Their facts are all given at the first tick and kept for ever, so every node may as well know them.
    Names tables;
    /// They may hold in a tick in which nothing has happened.
    Names lasting;
    /// The program reads `crash`, and does not define it.
    bool readsCrashes = false;

    /// The atom of a rule's own relation, if the rule works out a new value from it in every tick.
    const Atom* counterOf(const Rule& rule) const;
};

/// Whether Molly, which counts matches, could come to another number than `count<X>` does here.
bool countsMatches(const Rule& rule);

/// Both kinds of import give these warnings.
inline constexpr std::string_view countWarning =
    "here `count` gives the number of distinct values, where Molly's may count matches";
inline constexpr std::string_view noNodeWarning = "no fact names a node and none were given, so there is one, \"a\"";

/// Outputs are neither assertions nor tables.
Roles findRoles(const std::vector<const Clause*>& clauses, const Names& outputs);

}  // namespace perdix::exchange::molly
