#pragma once

#include "core/analysis/analyses.h"

namespace perdix::analysis {

/// Whether the `count<x>` in this column of an aggregating rule can never exceed a term of a rule that reads it. That
/// is so if each `x` comes from static relations, and the term is at least the number of their values.
bool countNeverExceeds(const Analyses& analyses, RuleRef counter, std::size_t column, const Rule& reader,
                       const Term& limit);

}  // namespace perdix::analysis
