// From the program that a rewrite leaves to a variant that can run.
#pragma once

#include "core/language/diagnostic.h"
#include "core/language/revision.h"
#include "core/rewrite/judgement.h"
#include "core/rewrite/source_map.h"

namespace perdix::rewrite {

/// Ends a step whose result cannot stand.
struct Rejection {
    bool refused = false;
    Diagnostics diagnostics;
};

/// These throw Rejection.
ProgramPtr checked(language::Revision revision);
Expansion expand(const ProgramPtr& folded);

struct Renewal {
    ProgramPtr program;
    /// Of a partitioned component that the step leaves with no keys. It refers to `program`.
    std::optional<Judgement> failure;
};

/// A step on the fault domain changes what partitioned components read, so each is judged again, as if it were
/// partitioned last. The `newcomer`, which only inherited its partitions, gives them up if it must. Throws Rejection.
Renewal renewKeys(const ProgramPtr& folded, const std::string& domain, const std::string& newcomer);

}  // namespace perdix::rewrite
