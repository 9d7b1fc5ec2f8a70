// What steps do, apart from what they are called. A student may keep the name that a card suggests, or choose another,
// and may take two steps that do not depend on each other in either order.
#pragma once

#include "core/rewrite/step_tree.h"
#include "core/rewrite/variant.h"

namespace perdix::teaching {

struct StepEffect {
    RewriteKind kind = RewriteKind::Split;
    /// The written rules that it moves, splits or partitions.
    std::multiset<RuleUid> rules;
    /// For a partitioning: their number, and the columns of each relation's key.
    int partitions = 1;
    std::multiset<std::set<std::size_t>> keys;
    bool isForced = false;

    bool operator==(const StepEffect&) const = default;
};

/// Unset if the step leaves it open.
std::optional<RewriteKind> kindUsedBy(const Step& step);

/// Applies the steps one after another. It ends before the first that does not hold.
std::vector<StepEffect> effectsOf(const Variant& original, const rewrite::ChosenSteps& steps);

}  // namespace perdix::teaching
