#pragma once

#include <memory>
#include <vector>

#include "core/engine/rule_meter.h"
#include "core/engine/store.h"

namespace perdix {

class RuleEvaluator;

/// Runs strata on one node, each to its fixpoint, from the facts that are in the store's tables.
class Evaluator {
public:
    Evaluator(const std::vector<StratumPlan>& strata, Store& store);
    Evaluator(const Evaluator&) = delete;
    Evaluator& operator=(const Evaluator&) = delete;
    ~Evaluator();

    /// Throws RuleFailure.
    void run(RuleMeter* meter = nullptr);
    /// Keeps the rules' constants through a sweep of the heap.
    void markConstants();

private:
    using Rules = std::vector<std::unique_ptr<RuleEvaluator>>;

    void runToFixpoint(const StratumPlan& stratum, const Rules& rules, RuleMeter* meter);

    const std::vector<StratumPlan>& strata_;
    Store& store_;
    std::vector<Rules> rules_;
};

}  // namespace perdix
