#pragma once

#include "core/analysis/key_search.h"
#include "core/language/revision.h"
#include "core/rewrite/judgement.h"

namespace perdix {

/// For `Cohash` and `Dependencies`.
Judgement judgeByKey(RewriteKind kind, const Analyses& analyses, ComponentId component, const Pins& pins);
Judgement judgePartial(const Analyses& analyses, ComponentId component, const Pins& pins);
Judgement judgePartitioning(RewriteKind kind, const Analyses& analyses, ComponentId component, const Pins& pins);

/// Adds the conditions on keys to a judgement, and the keys if they hold.
void judgeKeys(const Analyses& analyses, const KeyDemand& demand, const Pins& pins, Judgement& judgement);

/// The keys of the judgement. If it does not hold, as in a forced step, they are the best keys that there are.
Partitioning partitioningFor(const Analyses& analyses, const Judgement& judgement, const Pins& pins);
/// Gives the judged component so many partitions. With one, it is not partitioned.
void partition(const Analyses& analyses, const Judgement& judgement, int count, const Pins& pins, Revision& revision);

}  // namespace perdix
