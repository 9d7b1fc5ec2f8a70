#pragma once

#include "core/engine/compile/rule_compiler.h"

namespace perdix::engine {

struct RuleGoals {
    std::vector<Goal> body;
    /// These calculate the head's expressions.
    std::vector<Goal> finish;
    /// These find what a seal holds.
    std::vector<Goal> inner;
};

/// Decides a rule's maintenance strategy, and writes its searches. The plan has its slots and its head already.
void planSearches(RulePlan& plan, RuleGoals goals, const RuleContext& context, TableCatalogue& catalogue);

}  // namespace perdix::engine
