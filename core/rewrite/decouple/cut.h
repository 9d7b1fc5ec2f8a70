#pragma once

#include <set>

#include "core/analysis/analyses.h"

namespace perdix::rewrite {

enum class Half : std::uint8_t { Staying, Moving };

inline Half otherThan(Half half) {
    return half == Half::Staying ? Half::Moving : Half::Staying;
}

/// A component's rules divided into those that move and those that stay, with what crosses between them.
class Cut {
public:
    /// Rules that earlier steps generated go with the user's rules that they serve.
    Cut(const Analyses& analyses, ComponentId component, const std::vector<RuleRef>& chosen);

    const Analyses& analyses() const { return analyses_; }
    const CheckedProgram& program() const { return analyses_.program(); }
    ComponentId component() const { return component_; }
    const RelationUsage& usage(RelationId relation) const { return analyses_.usage(component_)[relation]; }
    const Lifetimes& lifetimes() const { return analyses_.lifetimes(component_); }

    bool moves(RuleRef rule) const { return moves_[rule.index]; }
    Half halfOf(RuleRef rule) const { return moves(rule) ? Half::Moving : Half::Staying; }
    std::vector<RuleRef> moving() const { return moving(program().rulesOf(component_)); }
    std::vector<RuleRef> staying() const { return staying(program().rulesOf(component_)); }
    /// Those of these rules that move, or that stay.
    std::vector<RuleRef> moving(std::vector<RuleRef> rules) const;
    std::vector<RuleRef> staying(std::vector<RuleRef> rules) const;

    /// The relations that moving rules read.
    const std::set<RelationId>& needed() const { return needed_; }
    /// The inputs among them, with whatever arrives in the same message. An asymmetric cut takes all of these.
    std::set<RelationId> neededInputs() const;
    /// A needed relation that the staying half reads or derives too, so that its facts must be passed on from there.
    /// The other needed inputs go straight to the moving half.
    bool isForwarded(RelationId relation) const;
    /// Those other inputs, with whatever arrives in the same message.
    std::set<RelationId> takenInputs() const;
    /// Moving rules derive it, and staying rules read it.
    bool flowsBack(RelationId relation) const;

private:
    bool follows(RuleRef generated) const;

    const Analyses& analyses_;
    ComponentId component_;
    std::vector<bool> moves_;
    std::set<RelationId> needed_;
};

}  // namespace perdix::rewrite
