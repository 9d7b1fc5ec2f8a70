#pragma once

#include "core/engine/node.h"
#include "core/engine/store.h"

namespace perdix {

/// The facts that the next tick will start with, and the tick number if a rule reads it.
Snapshot snapshotOf(const ComponentPlan& plan, const Store& store);

/// Empties every table that is not static, and puts the snapshot's facts where the next tick takes them from.
void restoreSnapshot(const Snapshot& snapshot, const ComponentPlan& plan, Store& store);

}  // namespace perdix
