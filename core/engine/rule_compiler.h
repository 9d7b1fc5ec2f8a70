#pragma once

#include "core/engine/join_order.h"

namespace perdix {

/// `recursive` has the relations of the rule's own stratum. The caller sets the plan's target.
RulePlan compileRule(const CheckedProgram& program, const Rule& rule, const std::set<RelationId>& recursive,
                     TableCatalogue& catalogue);

/// The slots that are bound before any instruction runs.
std::set<Slot> constantSlots(const RulePlan& plan);

}  // namespace perdix
