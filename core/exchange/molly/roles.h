// What each relation of a Molly program is for.
#pragma once

#include "core/exchange/molly/parser.h"
#include "core/language/terms.h"

namespace perdix::exchange::molly {

/// Molly's own record of the failures that it injects.
inline constexpr std::string_view crashName = "crash";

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

/// Outputs are neither assertions nor tables.
Roles findRoles(const std::vector<const Clause*>& clauses, const Names& outputs);

}  // namespace perdix::exchange::molly
