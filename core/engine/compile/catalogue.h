#pragma once

#include "core/engine/plan.h"

namespace perdix::engine {

/// The tables that rules are compiled against.
class TableCatalogue {
public:
    virtual ~TableCatalogue() = default;

    /// These find or add.
    virtual TableId tableOf(RelationId relation) = 0;
    virtual std::size_t indexOn(TableId table, const Columns& columns) = 0;
    /// A table that follows some columns of another. Its upkeep is charged to the first rule that asks for it.
    virtual TableId projectionOf(TableId table, const Columns& columns, const RulePlan& reader) = 0;

    /// Valid until a table is added.
    virtual const TablePlan& planOf(TableId table) const = 0;
    /// Columns in which any two rows are known to differ.
    virtual std::optional<Columns> keyOf(TableId table) const = 0;
};

}  // namespace perdix::engine
