// Runs the rules under `.observer`, on the facts that a property is judged on.
#pragma once

#include <set>

#include "core/engine/query.h"
#include "core/language/check/strata.h"

namespace perdix::simulate {

/// Neither a fact at a node nor `crashed`, which only properties read too.
bool isDerivedByObserver(const Relation& relation);

/// The part of the observer that one body depends on.
class Observation {
public:
    /// The program must outlive it.
    Observation(const CheckedProgram& program, const std::vector<Literal>& body);

    bool isEmpty() const { return strata_.empty(); }
    std::vector<const Rule*> rules() const;
    /// The relations of the protocol that the body and these rules read, with `crashed`. One that is read at a node has
    /// its located name.
    const Names& reads() const { return reads_; }
    /// Whether more facts can only give the body more matches.
    bool isMonotone() const { return isMonotone_; }

    /// What the rules derive. Throws RuleFailure, also if a recursion does not end.
    std::set<Fact> derive(const engine::Querier& querier, const engine::Situation& situation) const;

private:
    void follow(const std::vector<Literal>& body, std::set<RelationId>& needed);

    const CheckedProgram* program_;
    std::vector<language::Stratum> strata_;
    Names reads_;
    bool isMonotone_ = true;
};

/// Gives the facts of both. The set must outlive it.
engine::FactSource together(engine::FactSource source, const std::set<Fact>& more);

}  // namespace perdix::simulate
