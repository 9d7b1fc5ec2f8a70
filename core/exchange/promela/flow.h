#pragma once

#include <set>

#include "core/language/checked_program.h"

namespace perdix::exchange::promela {

/// What follows from which relations each rule reads. A yes may be too cautious, and a no is certain.
class Flow {
public:
    /// The program must outlive it.
    explicit Flow(const CheckedProgram& program);

    /// Whether the rule makes new values that can come back to it, as a counter's rule does.
    bool grows(const Rule& rule) const;
    /// Whether a settled node may send this rule's message in a tick without input.
    bool mayStayTrue(const Rule& rule) const;
    /// Whether such a message to a node may lead to facts of the relation.
    bool followsRepeats(RelationId relation) const { return followsRepeats_[relation.index]; }

private:
    void findIdleRelations(const std::vector<const Rule*>& rules);

    const CheckedProgram& program_;
    /// For each relation, the number of its strongly connected component.
    IdVector<RelationId, std::size_t> cycles_;
    /// Those that may have facts in a tick without input.
    std::set<RelationId> idle_;
    std::vector<bool> followsRepeats_;
};

}  // namespace perdix::exchange::promela
