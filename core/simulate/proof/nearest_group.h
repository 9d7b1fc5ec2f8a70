// Where a rule with aggregates came nearest to giving a fact, though its body holds.
#pragma once

#include "core/simulate/proof/nearest_miss.h"

namespace perdix::simulate {

/// A value for each argument of a head. An unset one stands for any.
using WantedHead = std::vector<std::optional<Value>>;

/// One result of a rule with aggregates.
struct Group {
    /// Where all the facts of its matches hold.
    NodeTicks place;
    /// One of those ticks, in which the rule gives the result.
    Tick tick = 0;
    Fact result;
    /// Those that decide a `min`, `max` or `choose` come first.
    std::vector<engine::Match> matches;
};

/// A `min`, `max` or `choose` can give a value only if some match has it. These are the probes for such matches.
std::vector<Probe> probesForSelectedValues(const Probe& probe, const WantedHead& wanted);

/// Of the results at any tick, the one that has matches for most of the selected values, is then nearest in its
/// integers, and then the latest. Unset if the body never holds.
std::optional<Group> nearestGroup(const Prover& prover, const Probe& probe, const WantedHead& wanted,
                                  const std::vector<NodeTicks>& searched);

/// The probe for a match that would add to the group. Unset if there can be none.
std::optional<Probe> probeForAnotherMatch(const Prover& prover, RuleRef ref, const Group& group);

}  // namespace perdix::simulate
