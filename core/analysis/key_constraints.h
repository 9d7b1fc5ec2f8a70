// Turns co-partitioning constraints into a constraint satisfaction problem, whose variables are the relations' keys.
//
//   key     a column of a relation, or a function of its columns, whose value picks the partition. Several never serve
//           where no single one does, since equal lists agree item by item
//   choice  one value of a rule that could be the key, and for each relation the keys that give it
#pragma once

#include <map>

#include "core/analysis/co_partitioning.h"

namespace perdix::analysis {

using KeyId = Id<struct KeyTag>;
using KeySet = std::set<KeyId>;
using KeyChoice = std::map<RelationId, KeySet>;

struct KeyConstraint {
    RuleRef rule;
    /// One of these must hold.
    std::vector<KeyChoice> choices;
    /// Set if there is no choice.
    std::optional<KeyObstacle> obstacle;
    /// The relation that the obstacle is about.
    RelationId culprit;
};

struct KeyProblem {
    /// The possible keys of each relation. Its columns come first, in order.
    IdVector<RelationId, IdVector<KeyId, KeyFunction>> keys;
    std::vector<KeyConstraint> constraints;
};

KeyProblem findKeyProblem(const Analyses& analyses, const KeyDemand& demand);

/// Whether the rule's body gives a value to all that this key of the member needs.
bool isComputable(const Rule& rule, const Member& member, const KeyFunction& key);

}  // namespace perdix::analysis
