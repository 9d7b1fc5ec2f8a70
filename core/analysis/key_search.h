#pragma once

#include "core/analysis/key_constraints.h"

namespace perdix::analysis {

/// The key of each relation that needs one.
using Policy = std::map<RelationId, KeyFunction>;
/// The key of each of these relations must be this column, or a function of it alone.
using Pins = std::map<RelationId, std::size_t>;

/// Finds policies that meet what a partitioning demands, by propagation and backtracking.
class KeySearch {
public:
    KeySearch(const Analyses& analyses, const KeyDemand& demand);

    /// The rules that no key could help. The other functions pass over them.
    const std::vector<KeyConstraint>& obstacles() const { return obstacles_; }
    /// Of the policies that keep the pins, one that spreads the load well.
    std::optional<Policy> solve(const Pins& pins) const;
    /// Where `solve` finds none: rules that allow none together, but would without any one of them.
    std::vector<RuleRef> conflict(const Pins& pins) const;
    /// A policy that meets as many constraints as it can, taken in order. For a forced step.
    Policy compromise(const Pins& pins) const;
    /// The relation's columns, those that are likely to spread the load best first.
    std::vector<std::size_t> rankedColumns(RelationId relation) const;

private:
    using Constraints = std::vector<const KeyConstraint*>;

    Constraints all() const;
    std::vector<KeyId> rankedKeys(RelationId relation) const;
    KeySet allowedKeys(RelationId relation, const Pins& pins) const;
    std::optional<Policy> solve(const Constraints& constraints, const Pins& pins) const;
    bool assign(const Constraints& group, KeyChoice& domains) const;

    const Analyses& analyses_;
    const ComponentUsage& usage_;
    KeyProblem problem_;
    std::vector<KeyConstraint> obstacles_;
};

}  // namespace perdix::analysis
