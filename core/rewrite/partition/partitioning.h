#pragma once

#include "core/analysis/key_search.h"
#include "core/rewrite/judgement.h"

namespace perdix {

/// For `Cohash` and `Dependencies`.
Judgement judgeByKey(RewriteKind kind, const Analyses& analyses, ComponentId component, const Pins& pins);
Judgement judgePartial(const Analyses& analyses, ComponentId component, const Pins& pins);
Judgement judgePartitioning(RewriteKind kind, const Analyses& analyses, ComponentId component, const Pins& pins);

/// Adds the conditions on keys to a judgement, and the keys if they hold.
void judgeKeys(const Analyses& analyses, const KeyDemand& demand, const Pins& pins, Judgement& judgement);

/// Marks the component. Routing and coordination are spelt out last. A forced step gets the best keys that there are.
void markPartitioned(const Analyses& analyses, const Judgement& judgement, int count, const Pins& pins,
                     Component& component);

}  // namespace perdix
