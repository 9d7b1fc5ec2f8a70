// What each rule of a component asks of the keys, if the facts that it brings together are to share a partition.
//
//   key     the column of a relation whose value picks the partition. Several columns never serve where no single one
//           does, since equal lists of columns agree column by column
//   choice  one term of a rule that could be the key, and for each relation the columns in which that term stands
#pragma once

#include <cstdint>
#include <map>
#include <optional>

#include "core/analysis/multiplicity.h"

namespace perdix {

using KeyChoice = std::map<RelationId, ColumnSet>;

/// Why a rule, taken alone, leaves no choice.
enum class KeyObstacle : std::uint8_t {
    /// It needs no keyed fact to fire, so it would fire on every partition.
    FiresEverywhere,
    /// It reads a relation that has no attributes.
    NoAttributes,
    Index,
    /// Its atoms share no term.
    JoinsOnNothing,
    /// No term of the join is in the aggregate's group.
    GroupsAcrossKeys,
    /// No term of the join is in the head.
    HeadDropsKey,
    /// The rule is a seal that the component receives, and its key must be outside the sealed facts.
    BundleHasNoKey,
};

struct KeyConstraint {
    RuleRef rule;
    /// One of these must hold.
    std::vector<KeyChoice> choices;
    /// Set if there is no choice.
    std::optional<KeyObstacle> obstacle;
    /// The relation that the obstacle is about.
    RelationId culprit;
};

/// Relations that are the same on every partition need no key, nor do those that nothing reads.
std::vector<KeyConstraint> findKeyConstraints(const Analyses& analyses, ComponentId component);

}  // namespace perdix
