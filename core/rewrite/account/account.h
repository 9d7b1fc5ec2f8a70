// What a judgement tells a reader, beyond whether it holds. Searches judge many steps that nobody sees, so this is
// added afterwards, and only to those that are shown.
#pragma once

#include "core/analysis/analyses.h"
#include "core/rewrite/judgement.h"

namespace perdix::rewrite {

/// Adds the summary, the blockers of a refusal and the evidence for each condition, and marks the vacuous conditions.
void giveAccount(const Analyses& analyses, Judgement& judgement);

/// Of refusals of one step as several kinds: the position of the one that comes nearest to holding.
std::size_t nearestOf(const std::vector<const Judgement*>& refusals);

}  // namespace perdix::rewrite
