#pragma once

#include "core/analysis/key_constraints.h"

namespace perdix {

/// The key column of each relation that needs one.
using Policy = std::map<RelationId, std::size_t>;

/// Finds policies that meet a set of constraints, by propagation and backtracking.
class KeySearch {
public:
    /// Constraints that have an obstacle are passed over: nothing could meet them.
    KeySearch(const Analyses& analyses, ComponentId component, std::vector<KeyConstraint> constraints);

    /// Of the policies that keep the pinned keys, one that spreads the load well.
    std::optional<Policy> solve(const Policy& pinned) const;
    /// Where `solve` finds none: rules that allow none together, but would without any one of them.
    std::vector<RuleRef> conflict(const Policy& pinned) const;
    /// A policy that meets as many constraints as it can, taken in order. For a forced step.
    Policy compromise(const Policy& pinned) const;
    /// The relation's columns, those that are likely to spread the load best first.
    std::vector<std::size_t> rankedColumns(RelationId relation) const;

private:
    using Constraints = std::vector<const KeyConstraint*>;

    Constraints all() const;
    std::optional<Policy> solve(const Constraints& constraints, const Policy& pinned) const;
    bool assign(const Constraints& group, KeyChoice& domains) const;

    const Analyses& analyses_;
    const ComponentUsage& usage_;
    std::vector<KeyConstraint> constraints_;
};

}  // namespace perdix
