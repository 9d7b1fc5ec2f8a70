#pragma once

#include <set>

#include "core/engine/goals.h"

namespace perdix {

/// A guess at a relation's size, smallest first; the order of a join starts from the smallest.
enum class Volume : std::uint8_t { Transient, Carried, Static };

/// What ordering a body needs to know of its component.
class TableCatalogue {
public:
    virtual ~TableCatalogue() = default;
    virtual TableId tableOf(RelationId relation) = 0;
    virtual Volume volumeOf(RelationId relation) const = 0;
    /// Finds or adds the index.
    virtual std::size_t indexOn(TableId table, const Columns& columns) = 0;
};

struct OrderOptions {
    /// Reads every relation before it calculates; see BodyPlan.
    bool careful = false;
    /// This goal comes first, and reads only new rows.
    const Goal* increment = nullptr;
};

/// Orders goals into instructions, greedily: tests as soon as they can run, and then the read with most columns known.
/// `bound` has the slots that are known before, and gains those that the goals bind.
Instructions orderGoals(const std::vector<Goal>& goals, std::set<Slot>& bound, TableCatalogue& catalogue,
                        OrderOptions options);

}  // namespace perdix
