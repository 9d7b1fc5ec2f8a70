#pragma once

#include "core/engine/snapshot.h"
#include "core/engine/store/store.h"

namespace perdix::engine {

/// The facts that the next tick will start with, and the tick number if a rule reads it.
Snapshot snapshotOf(const ComponentPlan& plan, Store& store);

/// Empties every table that is not static, and carries the snapshot's facts into the next tick.
void restoreSnapshot(const Snapshot& snapshot, const ComponentPlan& plan, Store& store);

}  // namespace perdix::engine
