#pragma once

#include "core/analysis/analyses.h"
#include "core/rewrite/judgement.h"

namespace perdix::rewrite {

/// For each condition that is met and has no evidence yet: adds what shows it in this program, or marks it as vacuous.
void addEvidence(const Analyses& analyses, Judgement& judgement);

}  // namespace perdix::rewrite
