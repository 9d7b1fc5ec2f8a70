#pragma once

#include <map>

#include "core/engine/snapshot.h"
#include "core/engine/store/store.h"

namespace perdix::engine {

/// The facts that the next tick will start with, and the tick number if a rule reads it.
Snapshot snapshotOf(const ComponentPlan& plan, Store& store);

/// Empties every table that is not static, and carries the snapshot's facts into the next tick.
void restoreSnapshot(const Snapshot& snapshot, const ComponentPlan& plan, Store& store);

using CarriedRows = std::map<RelationId, std::vector<std::vector<Value>>>;

/// Of the relations that have any. Unset if a value is nested too deeply to be read.
std::optional<CarriedRows> rowsIn(const Snapshot& snapshot, const ComponentPlan& plan);
/// The snapshot with these facts in place of its own. `rowsIn` must be able to read it.
Snapshot withRows(const Snapshot& snapshot, const ComponentPlan& plan, const CarriedRows& rows);

}  // namespace perdix::engine
