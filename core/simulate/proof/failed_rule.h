// The part of a tree that says why one rule does not give a missing fact.
#pragma once

#include "core/simulate/proof/nearest_miss.h"

namespace perdix::simulate {

enum class Mention : std::uint8_t {
    Always,
    /// Only if some fact set the rule off.
    IfTried,
};

/// Empty if the rule cannot give the fact, or has sent it. If others of the fact are known, each node that could have
/// sent one more is named; otherwise only the nearest.
std::vector<ProofNode> whyRuleFails(const Prover& prover, RuleRef ref, const Question& question,
                                    const std::vector<NodeTicks>& searched, Mention mention);

}  // namespace perdix::simulate
