// What has happened in at least one of the ticks that the checker has run.
#pragma once

#include <set>

#include "core/language/terms.h"

namespace perdix::verification {

struct Coverage {
    /// The `.send` lines whose input a node has taken.
    std::set<const ClientInput*> inputs;
    /// The relations that were sent to the client.
    Names outputs;
    /// The rules that had a match.
    std::set<RuleRef> fired;
    /// The relations of which a property has seen a fact.
    Names seen;
};

}  // namespace perdix::verification
