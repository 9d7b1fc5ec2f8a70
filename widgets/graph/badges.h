#pragma once

#include <vector>

#include "widgets/graph/diagram.h"

namespace perdix::widgets {

/// The relations that these rules derive, in backticks. Of many it names only the first two and the last.
QString headsOf(const std::vector<RuleRef>& rules, const CheckedProgram& program);

/// The badges of an unfolded frame, without their bounds. Of many rewrites only the first few get one.
std::vector<DiagramBadge> badgesOf(int frame, ComponentId component, const std::vector<Candidate>& candidates,
                                   const optimize::StepGains& gains, const CheckedProgram& program);

}  // namespace perdix::widgets
