// Small questions about plans.
#pragma once

#include "core/engine/plan.h"

namespace perdix::engine {

/// Those of its strata in turn, without the static ones.
std::vector<const RulePlan*> rulesOf(const ComponentPlan& plan);
/// With those within negations.
std::vector<const Scan*> scansOf(const Instructions& instructions);
/// Of its whole body, with its seal and its fused reader.
std::vector<const Scan*> scansOf(const RulePlan& rule);

/// For each table, the rules that scan it. A rule is listed once for each scan.
IdVector<TableId, std::vector<const RulePlan*>> readersOf(const ComponentPlan& plan);

/// Whether the rule treats each fact of one transient relation alone, and reads no other such relation.
bool isLinear(const RulePlan& rule, const ComponentPlan& plan);
/// The table of that relation.
inline TableId sourceOf(const RulePlan& linearRule) {
    return linearRule.inputs.front();
}

}  // namespace perdix::engine
