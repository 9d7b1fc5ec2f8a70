#pragma once

#include "core/analysis/analyses.h"
#include "core/language/revision.h"
#include "core/rewrite/judgement.h"

namespace perdix::rewrite {

/// The rules are of one component, and have one head.
Judgement judgeSplit(const Analyses& analyses, const std::vector<RuleRef>& rules);
language::Revision split(const Analyses& analyses, const std::vector<RuleRef>& rules, const std::string& asked);

/// Whether the rule sends each result of its join to several nodes that static relations list.
bool broadcasts(const CheckedProgram& program, const Rule& rule);

}  // namespace perdix::rewrite
