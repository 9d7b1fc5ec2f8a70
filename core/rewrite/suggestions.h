// What an offered step suggests where any choice would be right: a name, and a key.
#pragma once

#include "core/analysis/analyses.h"

namespace perdix::rewrite {

/// A free name that says what these rules of one component do, such as `voteCollector` or `askBroadcaster`.
std::string suggestName(const Analyses& analyses, const std::vector<RuleRef>& rules);

/// The columns of the relation that hold a number which the protocol gives to each command, such as a slot of a log.
/// That is the key a designer would pick: it spreads evenly, and it keeps together all that is said of one slot.
std::set<std::size_t> sequenceNumbersOf(const Analyses& analyses, RelationId relation);

}  // namespace perdix::rewrite
