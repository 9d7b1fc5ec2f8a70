#include "core/engine/plan_queries.h"

#include <algorithm>

namespace perdix::engine {

std::vector<const RulePlan*> rulesOf(const ComponentPlan& plan) {
    std::vector<const RulePlan*> rules;
    for (const StratumPlan& stratum : plan.strata) {
        for (const RulePlan& rule : stratum.rules) rules.push_back(&rule);
    }
    return rules;
}

std::vector<const Scan*> scansOf(const Instructions& instructions) {
    std::vector<const Scan*> scans;
    for (const Instruction& instruction : instructions) {
        if (const auto* scan = std::get_if<Scan>(&instruction.action)) scans.push_back(scan);
        if (const auto* absent = std::get_if<Absent>(&instruction.action))
            std::ranges::copy(scansOf(absent->instructions), std::back_inserter(scans));
    }
    return scans;
}

std::vector<const Scan*> scansOf(const RulePlan& rule) {
    std::vector<const Scan*> scans = scansOf(rule.whole);
    if (rule.seal) std::ranges::copy(scansOf(rule.seal->inner), std::back_inserter(scans));
    if (rule.reader) std::ranges::copy(scansOf(rule.reader->instructions), std::back_inserter(scans));
    return scans;
}

IdVector<TableId, std::vector<const RulePlan*>> readersOf(const ComponentPlan& plan) {
    IdVector<TableId, std::vector<const RulePlan*>> readers(plan.tables.size());
    for (const RulePlan* rule : rulesOf(plan)) {
        for (const Scan* scan : scansOf(*rule)) readers[scan->table].push_back(rule);
    }
    return readers;
}

bool isLinear(const RulePlan& rule, const ComponentPlan& plan) {
    const auto isTransient = [&plan](const Scan* scan) { return plan.tables[scan->table].transient; };
    return rule.maintenance == Maintenance::OnInput && rule.aggregates.empty() && !rule.seal &&
           std::ranges::count_if(scansOf(rule), isTransient) == 1;
}

}  // namespace perdix::engine
