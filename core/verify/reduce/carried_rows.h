// The carried facts of a local state, as values.
#pragma once

#include "core/engine/store/snapshot.h"
#include "core/verify/reduce/configuration.h"

namespace perdix::verification {

inline const engine::ComponentPlan& planOf(const TickMemo& memo, LocalId local) {
    return memo.executable()->plan(*memo.executable()->deployment()[memo[local].node].component);
}

/// Of a node that runs. Throws Irreducible.
inline engine::CarriedRows carriedRowsOf(const TickMemo& memo, LocalId local) {
    std::optional<engine::CarriedRows> rows = engine::rowsIn(*memo[local].snapshot, planOf(memo, local));
    if (!rows) throw Irreducible();
    return std::move(*rows);
}

inline engine::Snapshot snapshotWith(const TickMemo& memo, LocalId local, const engine::CarriedRows& rows) {
    return engine::withRows(*memo[local].snapshot, planOf(memo, local), rows);
}

}  // namespace perdix::verification
