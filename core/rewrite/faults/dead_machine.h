#pragma once

#include "core/analysis/analyses.h"
#include "core/rewrite/judgement.h"

namespace perdix::rewrite {

/// For a step that holds: what one dead machine takes down afterwards, in whole sentences. Empty for a split.
std::string effectOfDeadMachine(const Analyses& analyses, const Judgement& judgement);

}  // namespace perdix::rewrite
