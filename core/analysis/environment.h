#pragma once

#include <set>

#include "core/language/id.h"

namespace perdix::analysis {

/// How facts reach some rules of a component, other than from each other.
struct Environment {
    /// Empty in a tick without input.
    std::set<RelationId> inputs;
    /// Unchanged in a tick without input.
    std::set<RelationId> state;
    /// These do not count as input, and may have any facts in any tick.
    std::set<RelationId> changing{};
};

}  // namespace perdix::analysis
